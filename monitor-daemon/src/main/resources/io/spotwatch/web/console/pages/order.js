// One order, and what has been delivered of it.

import { undoButton } from "../components/corrections.js";
import { exportLinks } from "../components/exports.js";
import { linesCard, money, notesCard } from "../components/order-lines.js";
import { here, remember } from "../lib/address.js";
import { change, get, path, send, withQuery } from "../lib/api.js";
import {
  badge,
  body,
  card,
  choice,
  field,
  figures,
  fill,
  form,
  h,
  heading,
  link,
  meter,
  notice,
  soft,
  table,
} from "../lib/dom.js";
import { part } from "../lib/parts.js";
import { seconds } from "../lib/time.js";

const SHOWN = 300;
const TONES = { aired: "good", missed: "bad", unverifiable: "plain", unordered: "plain" };
const OVERRIDES = ["aired", "missed", "unverifiable"];

const verdictOf = (unit) => (unit.due === false && !unit.detectionId ? "not yet due" : unit.verdict.replace("-", " "));

/** A button that gives way to a form for another verdict, or one that undoes that. */
function overrideControl(orderId, unit, onChanged) {
  if (unit.correctionId) return undoButton(unit.correctionId, onChanged);
  const { line, channel, day, detectionId, verdict: formerVerdict } = unit;
  async function override(values) {
    await change("POST", path`orders/${orderId}/corrections`, {
      line,
      channel,
      day,
      detectionId,
      formerVerdict,
      ...values,
    });
    cancel();
    await onChanged();
  }
  let cancel;
  function open({ currentTarget: button }) {
    cancel = () => [element.closest("tr").remove(), (button.disabled = false), button.focus()];
    const element = form(
      override,
      choice(
        "Verdict",
        "verdict",
        "",
        OVERRIDES.filter((verdict) => verdict !== formerVerdict),
      ),
      field("Why (the client sees this)", "note", "", { required: true }),
      h("button.primary", null, "Override"),
      h("button", { type: "button", onclick: cancel }, "Cancel"),
    );
    button.closest("tr").after(h("tr", null, h("td.wrap", { colspan: 99 }, element)));
    button.disabled = true;
    element.elements.note.focus();
  }
  return line && h("button.small", { onclick: open, "aria-label": `Override this unit of line ${line}` }, "Override");
}

function verdictsCard(findings, control) {
  const hasZones = findings.some((unit) => unit.timeZone !== findings[0].timeZone);
  const columns = [
    ["Line", (unit) => unit.line],
    ["Day", (unit) => unit.day],
    ["Channel", (unit) => unit.channel],
    ["Verdict", (unit) => badge(TONES[unit.verdict] ?? "warn", verdictOf(unit))],
    [
      "Aired",
      (unit) =>
        unit.detectionId && [
          link("detections", unit.detectionId, `▶ ${unit.localTime.slice(11)}`),
          hasZones && soft(` ${unit.timeZone}`),
        ],
    ],
    ["Ad", (unit) => unit.templateId ?? soft(unit.creative)],
    ["Airtime", (unit) => unit.airtimeSeconds && seconds(unit.airtimeSeconds), ".number.wide"],
    [
      "Remarks",
      (unit) => soft([unit.reason, unit.makeGoodOwed && "make-good owed"].filter(Boolean).join("; ")),
      ".wrap",
    ],
    ...(control ? [["Correct", control]] : []),
  ];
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
  const showLine = (id) => [(line.control.value = id), filter(), line.control.focus()];
  return { element, showLine };
}

function delivery(result, control) {
  const verdicts = verdictsCard(result.items, control);
  const total = (name) => result.channels.reduce((sum, channel) => sum + channel[name], 0);
  const sums = [
    ["Delivered", (row) => [meter(row.delivered / Math.max(1, row.bought)), `${row.delivered} of ${row.bought}`]],
    ["Make-goods owed", (row) => (row.makeGoodsOwed > 0 ? badge("bad", row.makeGoodsOwed) : soft(0)), ".number"],
    ["In doubt", (row) => soft(row.inDoubt), ".number.wide"],
    ["Not yet due", (row) => soft(row.notYetDue), ".number.wide"],
  ];
  const values = [
    ["Value bought", "valueBought"],
    ["Value delivered", "valueDelivered"],
    ["Value owed", "valueOwed"],
  ];
  const hasRates = result.lines.some((line) => line.valueBought != null);
  if (hasRates) sums.push(...values.map(([title, name]) => [title, (row) => money(row[name]), ".number.wide"]));
  const percent = (share) => share != null && `${share} %`;
  const rotationColumns = [
    ["Line", (row) => row.line],
    ["Ad", (row) => row.creative],
    ["Ordered", (row) => percent(row.orderedPercent), ".number"],
    ["Delivered", (row) => percent(row.deliveredPercent), ".number"],
  ];
  const lineColumns = [
    [
      "Line",
      (row) =>
        h(
          "button.small",
          { onclick: () => verdicts.showLine(row.line), "aria-label": `Show the verdicts of line ${row.line}` },
          row.line,
        ),
    ],
    ["Channel", (row) => row.channel],
    ["Ad", (row) => row.creative, ".wide.wrap"],
  ];
  return [
    figures(
      ["Bought", total("bought")],
      ["Delivered", total("delivered")],
      ["Make-goods owed", total("makeGoodsOwed")],
      ["In doubt", total("inDoubt")],
      ["Not yet due", total("notYetDue")],
    ),
    hasRates && figures(...values.map(([title, name]) => [title, money(total(name))])),
    notesCard(result.notes),
    card(
      "By line",
      table([...lineColumns, ...sums], result.lines),
      soft("a unit is in doubt if it could have aired unheard"),
    ),
    card("By station", table([["Channel", (row) => row.channel], ...sums], result.channels)),
    result.rotations.length > 0 && card("Rotations", table(rotationColumns, result.rotations)),
    verdicts.element,
  ];
}

export async function orderPage({ id, status }) {
  const url = (format) => withQuery(path`orders/${id}/reconciliation`, { format, ownAdvertisers: true });
  const [order, sheets] = await Promise.all([get(path`orders/${id}/preview`), get(path`orders`)]);
  const sheet = sheets.items.find((known) => known.id === id);
  async function remove() {
    if (!confirm(`Remove ${sheet.name}?`)) return;
    await send(path`orders/${id}`, { method: "DELETE" });
    location.hash = "#/orders";
  }
  const removal = status.mayEdit && form(remove, h("button.danger", null, "Remove"));
  if (order.faults.length > 0) {
    const remedy = "Remove this sheet and upload it again, to map its columns.";
    return [
      heading(sheet.name, null, removal),
      notice("bad", `${order.faults[0].message}. ${remedy}`),
      notesCard(order.notes),
    ];
  }
  const delivered = await part(async (update) =>
    delivery(await get(url()), status.mayEdit && ((unit) => overrideControl(id, unit, update))),
  );
  const zones = [...new Set(order.lines.map((line) => line.timeZone))].join(" and ");
  return [
    heading(sheet.name, soft(`times in ${zones}`), exportLinks(url), removal),
    delivered.element,
    linesCard(order.lines),
  ];
}
