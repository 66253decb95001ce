// Puts the page together, and keeps the picture, the slider and the charts at one time.
/* global byId, format, legendItem, Chart, PlaneView, SpaceView, showWords, plotsOf */

const data = JSON.parse(byId("data").textContent);
const outlines = data.domain ? data.frames : [];
const slider = byId("slider");
const frame = () => outlines[slider.valueAsNumber];
const charts = plotsOf(data).map((plot) => new Chart(plot, data.history.time, pointAt));
let view = null;
let timer = null;
let pending = false;

function pointAt(time, clicked) {
  if (clicked && view) {
    play(false);
    slider.value = outlines.reduce(
      (best, { time: t }, i) => (Math.abs(t - time) < Math.abs(outlines[best].time - time) ? i : best),
      0,
    );
    showFrame();
  }
  for (const chart of charts) chart.point(time ?? frame()?.time ?? data.history.time);
}

function showFrame() {
  if (view) {
    view.draw(frame(), outlines[0]);
    byId("clock").textContent = `t = ${format(frame().time)}`;
    byId("caption").textContent = view.caption(frame());
    slider.setAttribute("aria-valuetext", byId("clock").textContent);
  }
  pointAt(null, false);
}

function showFrameSoon() {
  if (pending) return;
  pending = true;
  requestAnimationFrame(() => {
    pending = false;
    showFrame();
  });
}

// One pass takes about five seconds, and rests on the last frame before it starts again.
function play(on) {
  clearTimeout(timer);
  timer = null;
  byId("play").setAttribute("aria-label", on ? "Pause" : "Play");
  if (!on) return;
  slider.value = (slider.valueAsNumber + 1) % outlines.length;
  const last = slider.valueAsNumber === outlines.length - 1;
  timer = setTimeout(() => play(true), last ? 1000 : Math.min(400, Math.max(30, 5000 / outlines.length)));
  showFrame();
}

function listed(names) {
  return names.length > 6 ? `${names.slice(0, 5).join(", ")} and ${names.length - 5} more` : names.join(", ");
}

function showKey({ boundaries, dimension, parts }) {
  const flat = dimension === 2;
  const items = [legendItem("inner", "area", "inner fluid")];
  if (flat) items.push(legendItem("muted", "dashed", "at the start"));
  if (outlines.some((one) => one.parts.contact)) {
    items.push(flat ? legendItem("contact", "dot", "contact point") : legendItem("contact", "", "contact line"));
  }
  const drawn = ["wall", "no-slip", "inflow", ...(flat ? ["free-slip", "open", "periodic"] : [])];
  for (const kind of drawn.filter((one) => one in parts)) {
    const names = boundaries.filter((boundary) => boundary.kind === kind).map((boundary) => boundary.name);
    const label = names.length > 0 ? `${kind}: ${listed(names)}` : kind;
    items.push(legendItem(kind, ["open", "periodic"].includes(kind) ? "dashed" : "", label));
  }
  byId("key").append(...items);
}

function setUpStage() {
  view = new (data.domain.dimension === 2 ? PlaneView : SpaceView)(byId("canvas"), data.domain, showFrameSoon);
  byId("main").className = view.aspect > 2.2 ? "wide" : view.aspect > 0.8 ? "square" : "tall";
  byId("picture").style.aspectRatio = view.aspect;
  showKey(data.domain);
  slider.max = outlines.length - 1;
  slider.value = slider.max;
  slider.disabled = byId("play").disabled = outlines.length < 2;
  slider.addEventListener("input", () => {
    play(false);
    showFrame();
  });
  byId("play").addEventListener("click", () => play(timer === null));
}

function drawAll() {
  for (const chart of charts) chart.draw();
  showFrame();
}

showWords(data);
byId("charts").append(...charts.map((chart) => chart.node));
if (outlines.length > 0) {
  setUpStage();
} else {
  byId("stage").hidden = true;
  byId("main").className = "bare";
}
drawAll();
addEventListener("resize", drawAll);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", drawAll);
