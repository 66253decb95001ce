// report_test.py runs this before a report's own script. It works the controls, and tells what it saw.
window.probe = (() => {
  const errors = [];
  addEventListener("error", (event) => errors.push(event.message || "a resource failed to load"), true);
  addEventListener("securitypolicyviolation", (event) => errors.push(`the page asked for ${event.blockedURI}`));
  const get = (id) => document.getElementById(id);
  const nextPaint = () => new Promise((resolve) => requestAnimationFrame(resolve));
  const charts = () => [...document.querySelectorAll(".chart")];
  const titleOf = (chart) => chart.querySelector("h2").textContent;
  const byTitle = (read) => Object.fromEntries(charts().map((chart) => [titleOf(chart), read(chart)]));
  const legendOf = (chart) =>
    [...chart.querySelectorAll("li")].map((item) => [1, 2].map((i) => item.childNodes[i].textContent));

  // The number and the centre of the clearly blue pixels.
  function drop() {
    const { width, height } = get("canvas");
    const { data: rgba } = get("canvas").getContext("2d").getImageData(0, 0, width, height);
    let [area, x, y] = [0, 0, 0];
    for (let i = 0; i < width * height; i++) {
      if (rgba[4 * i + 3] < 255 || rgba[4 * i + 2] - rgba[4 * i] < 48) continue;
      area += 1;
      x += i % width;
      y += Math.floor(i / width);
    }
    return { area, x: x / area, y: y / area, clock: get("clock").textContent };
  }

  // All that depends on the time.
  const moment = () => ({
    ...drop(),
    nearest: get("nearest").textContent,
    clocks: [...new Set(charts().map((chart) => chart.querySelector("output").textContent))],
    readings: byTitle((chart) => Object.fromEntries(legendOf(chart))),
    dashed: byTitle((chart) => chart.querySelectorAll("path.dashed").length),
  });

  // Scrolls to a chart, and gives the place on the screen of a share of its time axis.
  function placeOn(title, share) {
    const chart = charts().find((one) => titleOf(one) === title);
    chart.scrollIntoView({ block: "center" });
    const { left, top, height } = chart.querySelector("svg").getBoundingClientRect();
    const [from, to] = ["x1", "x2"].map((name) => Number(chart.querySelector("line").getAttribute(name)));
    return [left + from + share * (to - from), top + height / 2];
  }

  async function play() {
    get("play").click();
    const first = get("slider").valueAsNumber;
    while (get("slider").valueAsNumber === first) await nextPaint();
    get("play").click();
    return [first, get("slider").valueAsNumber];
  }

  async function explore() {
    const [slider, frames] = [get("slider"), []];
    for (let i = 0; !get("stage").hidden && i <= Number(slider.max); i++) {
      slider.value = i;
      slider.dispatchEvent(new Event("input"));
      frames.push(moment());
    }
    for (let i = 0; i < 10; i++) get("canvas").dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowDown" }));
    await nextPaint();
    const fromAbove = drop();
    dispatchEvent(new Event("resize"));
    for (const path of document.querySelectorAll("path")) {
      if (!/^M[-\d .MLh]+$/.test(path.getAttribute("d"))) errors.push("a curve is broken");
    }
    get("case").open = true;
    const cellsOf = (row) => [...row.children].map((cell) => cell.textContent);
    const heading = (id) => get(id) && [get(id).firstChild.textContent, get(id).className];
    return {
      errors,
      frames,
      from_above: fromAbove,
      width: get("canvas").width,
      page_width: document.documentElement.scrollWidth,
      text: document.body.innerText,
      images: document.images.length,
      status: heading("status"),
      ending: heading("failure"),
      verdict: heading("inequality"),
      charts: byTitle((chart) => legendOf(chart).map(([label]) => label)),
      settings: Object.fromEntries([...get("settings").children].map(cellsOf)),
      data: JSON.parse(get("data").textContent),
    };
  }

  return { moment, placeOn, play, explore };
})();
