// @ts-check
// An order's units, each with its verdict, and the means to override that.

import { addressOf, here, remember } from "../lib/address.js";
import { change, path } from "../lib/api.js";
import { badge, body, card, choice, field, fill, form, h, link, soft, table } from "../lib/dom.js";
import { seconds } from "../lib/time.js";
import { undoButton } from "./corrections.js";

const SHOWN = 300;
/** @typedef {Record<string, any>} Unit an item of a reconciliation */
/** @typedef {{archive: boolean}} Status */

/** @type {Record<string, string>} */
const TONES = { aired: "good", missed: "bad", unverifiable: "plain", unordered: "plain" };
const OVERRIDES = ["aired", "missed", "unverifiable"];

/** @param {Unit} unit */
const verdictOf = (unit) => (unit.due === false && !unit.detectionId ? "not yet due" : unit.verdict.replace("-", " "));

/**
 * A button that overrides a unit's verdict, or one that undoes that.
 * @param {string} orderId
 * @param {Unit} unit
 * @param {() => Promise<void>} onChanged
 */
export function overrideControl(orderId, unit, onChanged) {
  if (unit.correctionId) return undoButton(unit.correctionId, onChanged);
  const { line, lineKey, channel, day, detectionId, verdict: formerVerdict } = unit;
  const others = OVERRIDES.filter((verdict) => verdict !== formerVerdict);
  const subject = { line, lineKey, channel, day, detectionId, formerVerdict };
  return (
    line && overrideButton(`this unit of line ${line}`, path`orders/${orderId}/corrections`, subject, others, onChanged)
  );
}

/**
 * A button in a table's row that opens a form for another verdict.
 * @param {string} name of what it overrides
 * @param {string} url
 * @param {Record<string, unknown>} subject the properties by which the API knows that
 * @param {string[]} verdicts
 * @param {() => Promise<void>} onChanged
 */
export function overrideButton(name, url, subject, verdicts, onChanged) {
  /** @param {Record<string, string>} values */
  async function override(values) {
    await change("POST", url, { ...subject, ...values });
    cancel();
    await onChanged();
  }
  /** @type {() => unknown} */
  let cancel;
  /** @param {{currentTarget: HTMLButtonElement}} click */
  function open({ currentTarget: button }) {
    cancel = () => [element.closest("tr").remove(), (button.disabled = false), button.focus()];
    const element = form(
      override,
      choice("Verdict", "verdict", "", verdicts),
      field("Why (the client sees this)", "note", "", { required: true }),
      h("button.primary", null, "Override"),
      h("button", { type: "button", onclick: cancel }, "Cancel"),
    );
    button.closest("tr")?.after(h("tr", null, h("td.wrap", { colspan: 99 }, element)));
    button.disabled = true;
    element.elements.note.focus();
  }
  return h("button.small", { onclick: open, "aria-label": `Override ${name}` }, "Override");
}

/**
 * A weekly unit is under the day on which it aired, or else its whole week.
 * @param {Unit} unit
 */
function dayOf({ day, lastDay, localTime }) {
  return !lastDay || lastDay === day ? day : (localTime?.slice(0, 10) ?? `${day} to ${lastDay}`);
}

/**
 * Where to listen for a unit that has no airing.
 * @param {Unit} unit
 * @param {Status} status
 */
function windowOf(unit, status) {
  const at = addressOf("archive", null, { channel: unit.channel, at: unit.windowStart });
  return status.archive && Date.parse(unit.windowStart) < Date.now()
    ? h("a", { href: at, title: "Listen in the archive" }, unit.window)
    : soft(unit.window);
}

/**
 * @param {Unit[]} findings
 * @param {false | ((unit: Unit) => unknown)} control
 * @param {Status} status
 */
export function verdictsCard(findings, control, status) {
  const hasZones = findings.some((unit) => unit.timeZone !== findings[0].timeZone);
  /** @type {[string, (unit: Unit) => unknown, string?][]} */
  const columns = [
    ["Line", (unit) => unit.line],
    ["Day", dayOf],
    ["Channel", (unit) => unit.channel],
    ["Verdict", (unit) => badge(TONES[unit.verdict] ?? "warn", verdictOf(unit))],
    [
      "Aired, or its window",
      (unit) =>
        !unit.detectionId
          ? windowOf(unit, status)
          : [
              link("detections", unit.detectionId, `▶ ${unit.localTime.slice(11)}`),
              hasZones && soft(` ${unit.timeZone}`),
            ],
    ],
    ["Ad", (unit) => unit.templateId ?? soft(unit.creative), ".id"],
    ["Airtime", (unit) => unit.airtimeSeconds && seconds(unit.airtimeSeconds), ".number.wide"],
    [
      "Remarks",
      (unit) => [
        soft([unit.reason, unit.makeGoodOwed && "make-good owed"].filter(Boolean).join("; ")),
        unit.rejectedDetectionId && [" ", link("detections", unit.rejectedDetectionId, "Hear the rejected airing")],
      ],
      ".wrap",
    ],
  ];
  if (control) columns.push(["Correct", control]);
  /** @param {string} name */
  const values = (name) => [["", "All"], ...new Set(findings.map((unit) => unit[name]).filter(Boolean))];
  const [line, verdict] = [
    choice("Line", "line", here().parameters.line, values("line")),
    choice("Verdict", "verdict", here().parameters.verdict, values("verdict")),
  ];
  const list = h("div");
  function show() {
    const wanted = findings.filter((unit) =>
      [line, verdict].every(({ control }) => !control.value || unit[control.name] === control.value),
    );
    const more =
      wanted.length > SHOWN &&
      body(soft(`The first ${SHOWN} of ${wanted.length}. Choose a line or a verdict, or export them all.`));
    fill(list, table(columns, wanted.slice(0, SHOWN), "No unit matches."), more);
  }
  function filter() {
    remember({ line: line.control.value, verdict: verdict.control.value });
    show();
  }
  show();
  const element = card("Verdicts", list, h("div.actions.inline", { onchange: filter }, line, verdict));
  /** @param {string} id */
  const showLine = (id) => [(line.control.value = id), filter(), line.control.focus()];
  return { element, showLine };
}
