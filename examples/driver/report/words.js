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

const paragraph = (text) => element("p", {}, text);
const bullets = (texts) => element("ul", {}, ...texts.map((text) => element("li", {}, text)));

function notice(id, tone, title, ...body) {
  byId("notices").append(element("section", { id, class: `notice ${tone}` }, element("h2", {}, title), ...body));
}

function showHeading(summary, history) {
  const endings = { done: ["good", "finished"], failed: ["bad", "failed"] };
  const [tone, word] = endings[summary.status] || ["warn", "unfinished"];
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
    notice("failure", tone, `The run failed ${when}`, paragraph(sentence(summary.error || "no cause was recorded")));
  } else if (tone === "warn") {
    notice("failure", tone, `The run stopped ${when}`, paragraph("Run the same command with --resume to go on."));
  }
}

function showInequality(verdict, { steps, curves }) {
  if (!verdict) return;
  const [, title, details] = verdict.message.match(/^(.*?)\. (.*)$/);
  const body = [paragraph(details)];
  const [physical, numerical] = ["physical", "numerical"].map(
    (kind) => new Curve(curves[`sum_${kind}_dissipation`]).last,
  );
  if (physical > 0) {
    const [verb, share] = [numerical < 0 ? "added" : "removed", format((100 * Math.abs(numerical)) / physical, 2)];
    body.push(paragraph(`On balance, the discretisation ${verb} ${share}% as much energy as the physics dissipated.`));
  }
  const tone = verdict.broken ? "bad" : verdict.held && steps > 0 ? "good" : "plain";
  notice("inequality", tone, title, ...body);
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
  const { warnings = [], notes = [] } = summary;
  const count = warnings.length;
  if (count > 0) notice("warnings", "warn", count === 1 ? "1 warning" : `${count} warnings`, bullets(warnings));
  if (notes.length > 0) notice("notes", "plain", "Notes", bullets(notes.map(sentence)));
  byId("case").hidden = !summary.case;
  if (summary.case) byId("settings").append(...settings(summary.case, ""));
}
