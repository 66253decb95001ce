// report_test.py puts this at the top of a report. It works the controls, and writes what it saw into the page.
(() => {
  const errors = [];
  addEventListener("error", (event) => errors.push(event.message || "a resource failed to load"), true);
  addEventListener("securitypolicyviolation", (event) => errors.push(`the page asked for ${event.blockedURI}`));
  // A browser without a screen may never paint.
  window.requestAnimationFrame = (callback) => setTimeout(callback);
  const get = (id) => document.getElementById(id);
  const wait = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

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

  const titleAndLabels = (chart) => [
    chart.querySelector("h2").textContent,
    [...chart.querySelectorAll("li")].map((item) => item.childNodes[1].textContent),
  ];

  async function explore(found) {
    const slider = get("slider");
    for (let i = 0; i <= Number(slider.max); i++) {
      slider.value = i;
      slider.dispatchEvent(new Event("input"));
      found.frames.push(drop());
    }
    for (let i = 0; i < 10; i++) get("canvas").dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowDown" }));
    await wait(50);
    found.from_above = drop();
    get("play").click();
    await wait(900);
    found.played = slider.valueAsNumber;
    get("play").click();
    dispatchEvent(new Event("resize"));
    for (const path of document.querySelectorAll("path")) {
      if (!/^M[-\d .MLh]+$/.test(path.getAttribute("d"))) errors.push("a curve is broken");
    }
    get("case").open = true;
    Object.assign(found, {
      width: get("canvas").width,
      text: document.body.innerText,
      images: document.images.length,
      verdict: [get("inequality").firstChild.textContent, get("inequality").className],
      charts: Object.fromEntries([...document.querySelectorAll(".chart")].map(titleAndLabels)),
      data: JSON.parse(get("data").textContent),
    });
  }

  addEventListener("load", async () => {
    const found = { errors, frames: [] };
    await explore(found).catch((error) => errors.push(String(error)));
    const node = Object.assign(document.createElement("pre"), { id: "findings", textContent: JSON.stringify(found) });
    document.body.append(node);
  });
})();
