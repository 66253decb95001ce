// The text of the page: the heading, the verdicts and the case.
/* global byId, element, format, Curve */
/* exported showWords */

const entry = (name, value) => element("div", {}, element("dt", {}, name), element("dd", {}, value));
const whole = (number) => (Number.isFinite(number) ? number.toLocaleString("en") : undefined);
const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1) + (/[.!?]$/.test(text) ? "" : ".");

function duration(seconds) {
  if (!Number.isFinite(seconds)) return undefined;
  if (seconds < 120) return `${format(seconds, 3)} s`;
  return seconds < 7200 ? `${format(seconds / 60, 3)} min` : `${format(seconds / 3600, 3)} h`;
}

function notice(id, tone, title, ...body) {
  byId("notices").append(element("section", { id, class: `notice ${tone}` }, element("h2", {}, title), ...body));
}

function showHeading(summary, history) {
  const [tone, word] = { done: ["good", "finished"], failed: ["bad", "failed"] }[summary.status] || [
    "warn",
    "unfinished",
  ];
  byId("name").textContent = summary.name || "Two-phase flow";
  byId("version").append(` ${summary.version ?? ""} · report of a run`);
  byId("status").append(word);
  byId("status").classList.add(tone);
  document.title = `${byId("name").textContent} · meniscus`;
  const facts = {
    Scheme: summary.case?.time?.scheme,
    "Time reached": history.time === null ? undefined : format(history.time),
    Steps: whole(history.steps),
    Unknowns: whole(summary.unknowns),
    "Computed in": duration(summary.seconds),
  };
  for (const [name, value] of Object.entries(facts)) if (value !== undefined) byId("facts").append(entry(name, value));

  const when =
    history.steps > 0 ? `after step ${whole(history.steps)}, at t = ${format(history.time)}` : "before its first step";
  if (tone === "bad") {
    notice(
      "failure",
      tone,
      `The run failed ${when}`,
      element("p", {}, sentence(summary.error || "no cause was recorded")),
    );
  } else if (tone === "warn") {
    notice(
      "failure",
      tone,
      `The run stopped ${when}`,
      element("p", {}, "Run the same command with --resume to go on."),
    );
  }
}

function showInequality(verdict, history) {
  if (!(history.steps > 0) || typeof verdict?.held !== "boolean") {
    notice(
      "inequality",
      "plain",
      "The energy inequality was not checked",
      element("p", {}, history.steps > 0 ? "The run left no verdict." : "The run took no step."),
    );
    return;
  }
  const [physical, numerical] = ["physical", "numerical"].map(
    (kind) => new Curve(history.curves[`sum_${kind}_dissipation`]).last,
  );
  const breach = (-100 * verdict.worst) / verdict.largest_physical_dissipation;
  const size = Number.isFinite(breach) ? `, by up to ${format(breach, 2)}% of the most that a step dissipated` : "";
  const words = [
    verdict.held ? "No step created energy." : `Some steps ended with more energy than their ledger allows${size}.`,
  ];
  if (physical > 0) {
    const [verb, share] = [numerical < 0 ? "added" : "removed", format((100 * Math.abs(numerical)) / physical, 2)];
    words.push(`In all, the discretisation ${verb} ${share}% as much energy as the physics dissipated.`);
  }
  // The title already says what the message starts with.
  const details = (verdict.message || "").replace(/^The energy inequality [^.]*\. /, "");
  const [tone, title] = verdict.held
    ? ["good", "The energy inequality held"]
    : verdict.guaranteed === false
      ? ["plain", "The energy inequality did not hold in every step"]
      : ["bad", "The energy inequality was broken"];
  notice("inequality", tone, title, element("p", {}, words.join(" ")), element("p", { class: "note" }, details));
}

function settings(value, key) {
  const nested = value !== null && typeof value === "object" && (!Array.isArray(value) || typeof value[0] === "object");
  if (!nested) return [entry(key, Array.isArray(value) ? `[${value.join(", ")}]` : String(value))];
  return Object.entries(value).flatMap(([name, item]) => settings(item, key ? `${key}.${name}` : name));
}

function showWords({ summary, history }) {
  summary = summary || {};
  showHeading(summary, history);
  showInequality(summary.energy_inequality, history);
  const warnings = (summary.warnings || []).map((warning) => element("li", {}, warning));
  if (warnings.length > 0) {
    notice(
      "warnings",
      "warn",
      warnings.length === 1 ? "1 warning" : `${warnings.length} warnings`,
      element("ul", {}, ...warnings),
    );
  }
  const notes = (summary.notes || []).map((note) => element("li", {}, sentence(note)));
  if (notes.length > 0) notice("notes", "plain", "Notes", element("ul", {}, ...notes));
  byId("case").hidden = !summary.case;
  if (summary.case) byId("settings").append(...settings(summary.case, ""));
}
