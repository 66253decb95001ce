// Draws a run in 2D. An axisymmetric one is mirrored in its axis.
/* global unpack, unpackSketch, format, color, fitCanvas, arrow */
/* exported PlaneView */

// Joins directed segments end to start, so that areas fill and dashes run on.
function chained(points, segments, place) {
  const onward = new Map();
  const reached = new Set(segments.filter((_, i) => i % 2 === 1));
  for (let i = 0; i < segments.length; i += 2)
    onward.set(segments[i], [...(onward.get(segments[i]) || []), segments[i + 1]]);
  const path = new Path2D();
  const starts = [...onward.keys()];
  for (const start of [...starts.filter((point) => !reached.has(point)), ...starts]) {
    if (onward.get(start).length > 0) path.moveTo(...place(points[3 * start], points[3 * start + 1]));
    for (let point = start; (point = onward.get(point)?.pop()) !== undefined;) {
      path.lineTo(...place(points[3 * point], points[3 * point + 1]));
    }
  }
  return path;
}

// The segments, each moved by `shift` to its right, which is out of the domain.
function shifted(points, segments, shift, places) {
  const path = new Path2D();
  for (let i = 0; i < segments.length; i += 2) {
    const [a, b] = [segments[i], segments[i + 1]].map((point) => [points[3 * point], points[3 * point + 1]]);
    const factor = shift / Math.hypot(b[0] - a[0], b[1] - a[1]);
    const [dx, dy] = [factor * (b[1] - a[1]), factor * (a[0] - b[0])];
    for (const place of places) {
      path.moveTo(...place(a[0] + dx, a[1] + dy));
      path.lineTo(...place(b[0] + dx, b[1] + dy));
    }
  }
  return path;
}

// Widths in pixels, of which the half outside the domain shows, and dashes.
const SIDES = {
  wall: [14],
  "no-slip": [8],
  "free-slip": [3],
  inflow: [8],
  open: [4, 3, 5],
  periodic: [3, 6, 5],
  axis: [0],
};

class PlaneView {
  constructor(canvas, domain) {
    Object.assign(this, { canvas, domain, hull: unpackSketch(domain) });
    const { low, high, axisymmetric } = domain;
    this.unit = Math.max(high[0] - low[0], high[1] - low[1]);
    this.left = axisymmetric ? -high[0] : low[0];
    this.size = [high[0] - this.left, high[1] - low[1]];
    this.aspect = this.size[0] / this.size[1];
  }

  caption(frame) {
    const { longest } = frame.arrows;
    const flow = longest > 0 ? `The longest arrow is a speed of ${format(longest, 3)}.` : "The fluids are at rest.";
    return this.domain.axisymmetric ? `A cut through the axis. ${flow}` : flow;
  }

  draw(frame, first) {
    const { context, width, height } = fitCanvas(this.canvas, Math.max(2, devicePixelRatio));
    const { low, axisymmetric } = this.domain;
    const scale = Math.min((width - 120) / this.size[0], (height - 44) / this.size[1]);
    const [x0, y0] = [(width - scale * this.size[0]) / 2, (height - 16 + scale * this.size[1]) / 2];
    const places = (axisymmetric ? [1, -1] : [1]).map((sign) => (x, y) => [
      x0 + scale * (sign * (low[0] + x * this.unit) - this.left),
      y0 - scale * y * this.unit,
    ]);
    const outline = ({ points, part }, ...names) => {
      const path = new Path2D();
      for (const place of places)
        path.addPath(
          chained(
            points,
            names.flatMap((name) => [...part(name)]),
            place,
          ),
        );
      return path;
    };
    const stroke = (path, tint, lineWidth, ...dashes) => {
      Object.assign(context, { strokeStyle: color(tint), lineWidth, lineCap: "butt" });
      context.setLineDash(dashes);
      context.stroke(path);
      context.setLineDash([]);
    };

    for (const [kind, style] of Object.entries(SIDES).reverse()) {
      if (style[0] > 0) stroke(outline(this.hull, kind), kind, ...style);
    }
    const drop = unpackSketch(frame);
    const inside = outline(this.hull, ...Object.keys(SIDES));
    context.fillStyle = color("outer");
    context.fill(inside, "evenodd");
    context.fillStyle = color("inner");
    context.fill(outline(drop, "surface", "wet"), "evenodd");
    // A baffle has fluid on both sides, which has covered it. So each wall gets its innermost pixels again.
    for (const kind of ["free-slip", "no-slip", "wall"])
      stroke(shifted(this.hull.points, this.hull.part(kind), 0.75 / (scale * this.unit), places), kind, 1.5);
    stroke(outline(this.hull, "axis"), "axis", 0.7, 10, 4, 2, 4);
    stroke(outline(unpackSketch(first), "surface"), "muted", 1, 3, 4);
    stroke(outline(drop, "surface"), "surface", 1.8);
    for (const place of places) this.drawArrows(context, frame.arrows, place);
    Object.assign(context, { fillStyle: color("contact"), strokeStyle: color("card"), lineWidth: 1.5 });
    for (const point of drop.part("contact")) {
      for (const place of places) {
        context.beginPath();
        context.arc(...place(drop.points[3 * point], drop.points[3 * point + 1]), 4, 0, 2 * Math.PI);
        context.fill();
        context.stroke();
      }
    }
    this.drawMargins(context, x0, y0, x0 + scale * this.size[0], y0 - scale * this.size[1]);
  }

  drawArrows(context, { count, values }, place) {
    const velocity = unpack(values, Int8Array);
    const [dx, dy] = count.map((n, i) => (this.domain.high[i] - this.domain.low[i]) / this.unit / n);
    const length = (1.1 * Math.min(dx, dy)) / 127;
    context.beginPath();
    for (let i = 0; i < velocity.length / 2; i++) {
      const [x, y] = [((i % count[0]) + 0.5) * dx, (Math.floor(i / count[0]) + 0.5) * dy];
      const [u, v] = [(velocity[2 * i] * length) / 2, (velocity[2 * i + 1] * length) / 2];
      const [from, to] = [place(x - u, y - v), place(x + u, y + v)];
      if (Math.hypot(to[0] - from[0], to[1] - from[1]) > 1) arrow(context, ...from, to[0] - from[0], to[1] - from[1]);
    }
    Object.assign(context, { strokeStyle: color("arrow"), lineWidth: 1, lineCap: "round", globalAlpha: 0.65 });
    context.stroke();
    context.globalAlpha = 1;
  }

  // The coordinates of the corners, and gravity.
  drawMargins(context, left, bottom, right, top) {
    const { low, high, gravity } = this.domain;
    Object.assign(context, { fillStyle: color("muted"), strokeStyle: color("muted"), lineWidth: 1.5 });
    const label = (x) => format(Math.abs(x) < 1e-9 * (high[1] - low[1]) ? 0 : x, 3); // a mesher leaves round-off
    context.fillText(label(high[0]), right, bottom + 20);
    if (right - left > 50) context.fillText(label(this.left), left, bottom + 20);
    const strength = Math.hypot(...gravity);
    if (strength > 0) {
      const [dx, dy] = [(26 * gravity[0]) / strength, (-26 * gravity[1]) / strength];
      context.beginPath();
      arrow(context, right + 32 - dx / 2, top + 30 - dy / 2, dx, dy);
      context.stroke();
      context.fillText("g", right + 32, top + 4);
    }
    context.textAlign = "right";
    context.fillText(label(low[1]), left - 12, bottom);
    if (bottom - top > 14) context.fillText(label(high[1]), left - 12, top);
  }
}
