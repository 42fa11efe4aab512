import { change, get, path, send, withQuery } from "./api.js";
import {
  badge,
  body,
  card,
  choice,
  dropZone,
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
} from "./dom.js";
import { linesCard, money, notesCard, previewOf } from "./order-preview.js";
import { undoButton } from "./review.js";
import { dateTime, seconds } from "./time.js";

const SHOWN = 300;
const TONES = { aired: "good", missed: "bad", unverifiable: "plain", unordered: "plain" };
const OVERRIDES = ["aired", "missed", "unverifiable"];
const EXAMPLE =
  "line,channel,creative,startDate,endDate,days,from,to,count,per,separation\r\n1,radio-1,ACME0042000,2026-01-05,2026-01-16,Mon-Fri,06:00,10:00,3,day,20m\r\n";

export async function ordersPage({ status }) {
  const { items } = await get(path`orders`);
  const outcome = h("div");
  const add = ([file]) => fill(outcome, previewOf(file, status));
  const columns = [
    ["Sheet", (sheet) => link("orders", sheet.id, sheet.name)],
    ["Uploaded", (sheet) => dateTime(sheet.uploadedAt)],
    ["Its times are in", (sheet) => soft(sheet.zone), ".wide"],
  ];
  const example = h(
    "a.button",
    { href: `data:text/csv,${encodeURIComponent(EXAMPLE)}`, download: "orders.csv" },
    "Example sheet",
  );
  return [
    heading("Orders", null, status.mayEdit && example),
    status.mayEdit &&
      dropZone(
        "Drop an order sheet here, as CSV, xlsx or xls. You see how it is read before it is kept.",
        "Choose a sheet",
        false,
        add,
      ),
    outcome,

    card(
      "Sheets",
      table(
        columns,
        items,
        status.mayEdit
          ? "No orders yet. Upload what was bought, and see unit by unit what was delivered."
          : "There are no orders for you to see.",
      ),
    ),
  ];
}

const verdictOf = (unit) => (unit.due === false && !unit.detectionId ? "not yet due" : unit.verdict.replace("-", " "));

/** A button that gives way to a form for another verdict, or one that undoes that. */
function overrideControl(orderId, unit, refresh) {
  if (unit.correctionId) return undoButton(unit.correctionId, refresh);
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
    refresh();
  }
  function open({ currentTarget: button }) {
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
    choice("Line", "line", "", values("line")),
    choice("Verdict", "verdict", "", values("verdict")),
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
  show();
  const element = card("Verdicts", list, h("div.actions.inline", { onchange: show }, line, verdict));
  const showLine = (id) => [(line.control.value = id), show(), line.control.focus()];
  return { element, showLine };
}

export async function orderPage({ id, status, refresh }) {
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
  const result = await get(url());
  const verdicts = verdictsCard(result.items, status.mayEdit && ((unit) => overrideControl(id, unit, refresh)));
  const total = (name) => result.channels.reduce((sum, channel) => sum + channel[name], 0);
  const delivery = [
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
  if (hasRates) delivery.push(...values.map(([title, name]) => [title, (row) => money(row[name]), ".number.wide"]));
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
  const exports = [
    ["csv", "CSV"],
    ["xlsx", "Excel"],
    ["html", "Page"],
    ["pdf", "PDF"],
    ["zip", "ZIP with clips"],
  ].map(([format, label]) => h("a.button", { href: url(format), target: format === "html" && "_blank" }, label));
  return [
    heading(
      sheet.name,
      soft(`times in ${[...new Set(order.lines.map((line) => line.timeZone))].join(" and ")}`),
      exports,
      removal,
    ),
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
      table([...lineColumns, ...delivery], result.lines),
      soft("a unit is in doubt if it could have aired unheard"),
    ),
    card("By station", table([["Channel", (row) => row.channel], ...delivery], result.channels)),
    result.rotations.length > 0 && card("Rotations", table(rotationColumns, result.rotations)),
    verdicts.element,
    linesCard(order.lines),
  ];
}
