// Which curves the page shows, in which charts.
/* global Curve, format */
/* exported plotsOf */

const tintOf = (i) => `c${i % 6}`;
const span = (curves) => Math.max(...curves.map((curve) => curve.high)) - Math.min(...curves.map((curve) => curve.low));

function historyPlots(curves, domain) {
  const line = (name, label, tint, change) => ({ curve: new Curve(curves[name], change), label, tint });
  const ifUsed = (...lines) => lines.filter(({ curve }) => curve.size > 0);
  const ifVaried = (...lines) => lines.filter(({ curve }) => curve.high - curve.low > 1e-6 * curve.size);
  // The mean distance from an axis of symmetry is no motion of the drop.
  const axes = domain?.axisymmetric ? [["y", "the axis"]] : ["x", "y", "z"].map((axis) => [axis, axis]);
  const perAxis = (name, label, change) =>
    axes.map(([axis, words], i) => line(`${name}_${axis}`, label + words, tintOf(i), change));
  const wraps = domain?.parts.periodic ? " It falls back where the drop crosses a periodic side." : "";
  const change = (value, first) => value - first;
  const percent = (value, first) => 100 * (value / first - 1);
  const drop =
    new Curve(curves.drop_volume).values[0] > 0
      ? { note: "Change since the start, of the region φ > 0.", unit: "%", by: percent }
      : { note: "Of the region φ > 0." };
  return [
    {
      title: "Energy",
      note: `Change since the start, when the total was ${format(new Curve(curves.energy).values[0])}.`,
      lines: [
        ...ifUsed(
          line("kinetic_energy", "kinetic", "c0", change),
          line("interface_energy", "interface", "c2", change),
          line("wall_energy", "wall", "c1", change),
        ),
        line("energy", "total", "ink", change),
      ],
    },
    {
      title: "Energy ledger",
      note: "Sums from the start: change = work − dissipation.",
      lines: [
        ...ifUsed(
          line("sum_gravity_work", "gravity work", "c2"),
          line("sum_boundary_work", "boundary work", "c4"),
          line("sum_remesh_energy", "remeshing", "c5"),
        ),
        line("sum_physical_dissipation", "physical dissipation", "c0"),
        line("sum_numerical_dissipation", "numerical dissipation", "c3"),
        line("energy", "change of energy", "ink", change),
      ],
    },
    {
      title: "Speed",
      note: "The drop's mean velocity, and the largest speed.",
      from: 0,
      lines: [
        ...perAxis("drop_velocity", "drop along "),
        { ...line("max_speed", "largest speed", "muted"), dashed: true },
      ],
    },
    {
      title: "Dissipation in each step",
      note: "A negative numerical part misses the inequality.",
      from: 0,
      lines: [line("physical_dissipation", "physical", "c0"), line("numerical_dissipation", "numerical", "c3")],
    },
    {
      title: "Centroid",
      note: `How far the region φ > 0 has moved.${wraps}`,
      lines: perAxis("drop_centroid", "along ", change),
    },
    {
      title: "Size of the drop",
      ...drop,
      lines: ifUsed(line("drop_volume", "volume", "c0", drop.by), line("interface_area", "interface", "c2", drop.by)),
    },
    { title: "Time step", note: "The length of each step.", from: 0, lines: ifVaried(line("step_size", "step", "c4")) },
    { title: "Mesh", note: "It follows the interface.", from: 0, lines: ifVaried(line("cells", "cells", "c4")) },
  ];
}

// In 2D, each point is shown by the coordinate along which the points of its wall spread most.
function pointPlots({ tracks, omitted }, domain) {
  const walls = [...new Set(tracks.map((track) => track.boundary))];
  const few = tracks.length <= 6;
  const [places, angles] = [[], []];
  for (const wall of walls) {
    const own = tracks.filter((track) => track.boundary === wall);
    const [x, y] = ["x", "y"].map((axis) => own.map((track) => new Curve(track.curves[axis])));
    const [axis, along] = span(y) > span(x) ? ["y", y] : [domain?.axisymmetric ? "radius" : "x", x];
    own.forEach((track, i) => {
      const tint = tintOf(few ? places.length : walls.indexOf(wall));
      const label = own.length > 1 && (few || i === 0) ? `${wall} #${i + 1}` : i === 0 && wall;
      places.push({ curve: along[i], tint, label: label && `${label}, ${axis}` });
      angles.push({ curve: new Curve(track.curves.angle), tint, label });
    });
  }
  const rest = omitted > 0 ? ` The ${tracks.length} longest-lived of ${tracks.length + omitted}.` : "";
  return [
    { title: "Contact points", note: `Where the interface meets a wall.${rest}`, lines: places },
    { title: "Contact angles", note: "Through the inner fluid, over the first cell.", unit: "°", lines: angles },
  ];
}

function linePlots({ tracks }) {
  const [places, angles] = [[], []];
  tracks.forEach(({ boundary, curves }, i) => {
    const ends = (name, tint) =>
      ["min", "max"].map((end) => ({
        curve: new Curve(curves[`${name}_${end}`]),
        tint,
        label: `${boundary}, ${name === "angle" ? "" : name} ${end}`,
        dashed: end === "min",
      }));
    const axes = ["x", "y", "z"].map((axis, k) => ends(axis, tintOf(3 * i + k)));
    const spans = axes.map((pair) => span(pair.map((line) => line.curve)));
    places.push(...axes.filter((_, k) => spans[k] > 1e-6 * Math.max(...spans)).flat());
    angles.push(...ends("angle", tintOf(3 * i)), {
      curve: new Curve(curves.angle),
      tint: tintOf(3 * i + 1),
      label: `${boundary}, mean`,
    });
  });
  return [
    { title: "Contact line", note: "How far it reaches along each axis.", lines: places },
    { title: "Contact angles", note: "Along the contact line, through the inner fluid.", unit: "°", lines: angles },
  ];
}

function plotsOf({ history, contacts, domain }) {
  const plots = historyPlots(history.curves, domain);
  plots.splice(2, 0, ...(contacts.lines ? linePlots(contacts) : pointPlots(contacts, domain)));
  for (const plot of plots) plot.lines = plot.lines.filter((line) => !line.curve.empty);
  return plots.filter((plot) => plot.lines.length > 0);
}
