// What all parts of the page share. The build joins the scripts into one, starting with this.
"use strict";
/* exported byId, element, unpack, unpackSketch, needsExponent, format, color, tintOf, legendItem */
/* exported watchDrags, fitCanvas, arrow */

const byId = (id) => document.getElementById(id);

// Strings among the children become text, never markup.
function element(tag, attributes = {}, ...children) {
  const drawn = ["svg", "path", "line", "text"].includes(tag);
  const node = drawn ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function unpack(text, Type) {
  const binary = atob(text || "");
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return new Type(bytes.buffer);
}

// Points come three numbers each, in units of the domain's longest side, from its lower corner.
function unpackSketch(sketch) {
  return {
    points: Float32Array.from(unpack(sketch.points, Uint16Array), (x) => x / 65535),
    part: (name) => unpack(sketch.parts[name], Uint16Array),
  };
}

const needsExponent = (value) => value !== 0 && (Math.abs(value) < 1e-3 || Math.abs(value) >= 1e6);

// Counts keep all their digits.
function format(value, digits = 4, exponent = needsExponent(value)) {
  if (!Number.isFinite(value)) return "–";
  const rounded = Number.isInteger(value) && !exponent ? value : Number(value.toPrecision(digits));
  const text = exponent && value !== 0 ? rounded.toExponential().replace("e+", "e") : String(rounded);
  return text.replace(/-/g, "−");
}

const color = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
const tintOf = (i) => `c${i % 6}`;

const legendItem = (tint, shape, ...label) =>
  element("li", {}, element("i", { class: shape, style: `color: var(--${tint})` }), ...label);

// Gives a test of whether a move of the pointer drags the node. A finger must set out sideways, or else it scrolls.
function watchDrags(node) {
  let [start, dragging] = [null, false];
  node.addEventListener("pointerdown", (event) => ([start, dragging] = [event, event.pointerType === "mouse"]));
  return (event) => {
    if (event.buttons !== 1) start = null;
    if (start === null) return false;
    const [across, down] = [event.clientX - start.clientX, event.clientY - start.clientY].map(Math.abs);
    if (across > Math.max(8, down)) dragging = true;
    return dragging && event.isPrimary;
  };
}

// Clears the canvas, and gives a context that counts in the page's pixels.
function fitCanvas(canvas, density) {
  const { clientWidth: width, clientHeight: height } = canvas;
  canvas.width = Math.max(1, Math.round(width * density));
  canvas.height = Math.max(1, Math.round(height * density));
  const context = canvas.getContext("2d");
  context.scale(density, density);
  context.lineJoin = context.lineCap = "round";
  context.font = "12px system-ui, sans-serif";
  context.textAlign = "center";
  context.textBaseline = "middle";
  return { context, width, height };
}

// Adds an arrow to the context's path.
function arrow(context, x, y, dx, dy) {
  const head = Math.min(0.35, 5 / Math.hypot(dx, dy));
  context.moveTo(x, y);
  context.lineTo(x + dx, y + dy);
  context.moveTo(x + dx - head * (dx - dy / 2), y + dy - head * (dy + dx / 2));
  context.lineTo(x + dx, y + dy);
  context.lineTo(x + dx - head * (dx + dy / 2), y + dy - head * (dy - dx / 2));
}
