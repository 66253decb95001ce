// Curves over time, with a cursor that all charts share.
/* global element, unpack, format, legendItem */
/* exported Curve, Chart */

class Curve {
  constructor(text, change = (value) => value) {
    const numbers = unpack(text, Float64Array);
    const raw = numbers.filter((_, i) => i % 2 === 1);
    this.times = numbers.filter((_, i) => i % 2 === 0);
    const first = raw.find(Number.isFinite);
    this.values = raw.map((value) => change(value, first));
    const finite = this.values.filter(Number.isFinite);
    this.empty = finite.length === 0;
    this.low = Math.min(...finite);
    this.high = Math.max(...finite);
    this.size = this.empty ? 0 : Math.max(-this.low, this.high);
    this.last = this.values[this.values.length - 1];
  }

  at(time) {
    const i = this.times.findIndex((t) => t >= time);
    if (this.times[i] === time) return this.values[i];
    if (i <= 0) return NaN;
    const share = (time - this.times[i - 1]) / (this.times[i] - this.times[i - 1]);
    return this.values[i - 1] + share * (this.values[i] - this.values[i - 1]);
  }
}

// About `count` round numbers between low and high, each with a label that tells it from the next.
function ticks(low, high, count) {
  const power = 10 ** Math.floor(Math.log10((high - low) / count));
  const step = power * [1, 2, 5, 10].find((factor) => (high - low) / (factor * power) <= count);
  const list = [];
  for (let i = Math.ceil(low / step); i <= high / step + 1e-9; i++) list.push([i * step, format(i * step + 0, 10)]);
  return list;
}

class Chart {
  // Each of `lines` is {curve, tint, label, dashed}.
  // `onPoint(time, clicked)` hears of the pointer, with null as it leaves.
  constructor({ title, note, lines, unit = "", from }, end, onPoint) {
    Object.assign(this, { lines, unit, from, end: end || 1 });
    this.svg = element("svg", { role: "img", "aria-label": `${title} over time` });
    this.cursor = element("line", { class: "cursor", y1: 6 });
    this.readings = lines.filter((line) => line.label).map((line) => ({ line, node: element("b") }));
    const items = this.readings.map(({ line, node }) =>
      legendItem(line.tint, line.dashed ? "dashed" : "", line.label, node),
    );
    this.node = element(
      "section",
      { class: "card chart" },
      element("h2", {}, title),
      element("p", { class: "note" }, note),
      this.svg,
      element("ul", { class: "legend" }, ...items),
    );
    const timeOf = (event) => {
      const share =
        (event.clientX - this.svg.getBoundingClientRect().left - this.x(0)) / (this.x(this.end) - this.x(0));
      return this.end * Math.min(1, Math.max(0, share));
    };
    this.svg.addEventListener("pointermove", (event) => onPoint(timeOf(event), event.buttons === 1));
    this.svg.addEventListener("pointerdown", (event) => onPoint(timeOf(event), true));
    this.svg.addEventListener("pointerleave", () => onPoint(null, false));
  }

  range() {
    const low = Math.min(this.from ?? Infinity, ...this.lines.map((line) => line.curve.low));
    const high = Math.max(this.from ?? -Infinity, ...this.lines.map((line) => line.curve.high));
    const margin = Math.max(0.05 * (high - low), 1e-6 * Math.abs(high)) || 1;
    return [low - margin, high + margin];
  }

  draw() {
    const { width, height } = this.svg.getBoundingClientRect();
    const [low, high] = this.range();
    const rows = ticks(low, high, 6);
    const left = 12 + 7.5 * Math.max(4, ...rows.map(([, label]) => label.length + this.unit.length));
    const [right, bottom] = [Math.max(left + 1, width - 16), height - 20];
    const x = (this.x = (time) => left + ((right - left) * time) / this.end);
    const y = (value) => bottom - ((bottom - 6) * (value - low)) / (high - low);
    const nodes = [element("text", { x: 0, y: height - 4, "font-style": "italic" }, "t")];
    for (const [value, label] of rows) {
      nodes.push(
        element("line", { class: value === 0 ? "zero" : "grid", x1: left, x2: right, y1: y(value), y2: y(value) }),
        element("text", { x: left - 7, y: y(value) + 4, "text-anchor": "end" }, label + this.unit),
      );
    }
    for (const [time, label] of ticks(0, this.end, Math.max(2, (right - left) / 52))) {
      nodes.push(
        element("line", { class: "grid", x1: x(time), x2: x(time), y1: bottom, y2: bottom + 4 }),
        element("text", { x: x(time), y: height - 4, "text-anchor": "middle" }, label),
      );
    }
    for (const { curve, tint, dashed } of this.lines) {
      let d = "";
      curve.values.forEach((value, i) => {
        const place = `${x(curve.times[i]).toFixed(1)} ${y(value).toFixed(1)}`;
        if (Number.isFinite(value)) d += Number.isFinite(curve.values[i - 1]) ? `L${place}` : `M${place}h0`;
      });
      nodes.push(element("path", { d, style: `stroke: var(--${tint})`, "stroke-dasharray": dashed ? "4 4" : "none" }));
    }
    this.cursor.setAttribute("y2", bottom);
    this.svg.replaceChildren(...nodes, this.cursor);
  }

  point(time) {
    for (const name of ["x1", "x2"]) this.cursor.setAttribute(name, this.x(time));
    for (const { line, node } of this.readings) {
      const value = line.curve.at(time);
      node.textContent = format(value) + (Number.isFinite(value) ? this.unit : "");
    }
  }
}
