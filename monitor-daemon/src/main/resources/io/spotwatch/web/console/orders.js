import { get, path, send, upload, withQuery } from "./api.js";
import {
  badge,
  body,
  card,
  choice,
  dropZone,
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
import { dateTime, seconds, zone } from "./time.js";

const SHOWN = 300;
const TONES = { aired: "good", missed: "bad", unverifiable: "plain", unordered: "plain" };
const EXAMPLE =
  "line,channel,creative,startDate,endDate,days,from,to,count,per,separation\r\n1,radio-1,ACME0042000,2026-01-05,2026-01-16,Mon-Fri,06:00,10:00,3,day,20m\r\n";

export async function ordersPage() {
  const { items } = await get(path`orders`);
  const outcome = h("div");
  const order = choice("Dates like 01/02/2026 are (dateOrder)", "dateOrder", "", [
    ["", "Ask if the sheet does not settle it"],
    ["dmy", "Day first (dmy)"],
    ["mdy", "Month first (mdy)"],
  ]);
  async function add([file]) {
    try {
      const sheet = await upload(path`orders`, file, { zone: zone(), dateOrder: order.control.value });
      location.hash = `#/orders/${sheet.id}`;
    } catch (error) {
      fill(outcome, notice("bad", error.message));
    }
  }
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
    heading("Orders", null, example),
    dropZone(
      `Drop an order sheet here, as CSV or xlsx. Its times are read in ${zone()}.`,
      "Choose a sheet",
      false,
      add,
    ),
    outcome,
    card(null, body(h("div.inline", null, order))),
    card(
      "Sheets",
      table(columns, items, "No orders yet. Upload what was bought, and see unit by unit what was delivered."),
    ),
  ];
}

function verdictsCard(findings) {
  const columns = [
    ["Line", (unit) => unit.line],
    ["Day", (unit) => unit.day],
    ["Channel", (unit) => unit.channel, ".wide"],
    ["Verdict", (unit) => badge(TONES[unit.verdict] ?? "warn", unit.verdict.replace("-", " "))],
    ["Aired", (unit) => unit.detectionId && link("detections", unit.detectionId, `▶ ${unit.localTime.slice(11)}`)],
    ["Ad", (unit) => unit.templateId ?? soft(unit.creative), ".wide"],
    ["Airtime", (unit) => unit.airtimeSeconds && seconds(unit.airtimeSeconds), ".number.wide"],
    ["Remarks", (unit) => soft(unit.reason ?? (unit.makeGoodOwed ? "make-good owed" : "")), ".wide.wrap"],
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

export async function orderPage({ id }) {
  const url = (format) => withQuery(path`orders/${id}/reconciliation`, { format, ownAdvertisers: true });
  const [result, sheets] = await Promise.all([get(url()), get(path`orders`)]);
  const sheet = sheets.items.find((known) => known.id === id);
  const verdicts = verdictsCard(result.items);
  const total = (name) => result.channels.reduce((sum, channel) => sum + channel[name], 0);
  const delivery = [
    ["Delivered", (row) => [meter(row.delivered / row.bought), `${row.delivered} of ${row.bought}`]],
    ["Make-goods owed", (row) => (row.makeGoodsOwed > 0 ? badge("bad", row.makeGoodsOwed) : soft(0)), ".number"],
    ["In doubt", (row) => soft(row.inDoubt), ".number.wide"],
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
  async function remove() {
    if (!confirm(`Remove ${sheet.name}?`)) return;
    await send(path`orders/${id}`, { method: "DELETE" });
    location.hash = "#/orders";
  }
  const exports = [
    ["csv", "CSV"],
    ["xlsx", "Excel"],
    ["html", "Print"],
  ].map(([format, label]) => h("a.button", { href: url(format), target: format === "html" && "_blank" }, label));
  return [
    heading(sheet.name, soft(`times in ${sheet.zone}`), exports, form(remove, h("button.danger", null, "Remove"))),
    figures(
      ["Bought", total("bought")],
      ["Delivered", total("delivered")],
      ["Make-goods owed", total("makeGoodsOwed")],
      ["In doubt", total("inDoubt")],
    ),
    card(
      "By line",
      table([...lineColumns, ...delivery], result.lines),
      soft("a unit is in doubt if its window was not all heard"),
    ),
    card("By station", table([["Channel", (row) => row.channel], ...delivery], result.channels)),
    verdicts.element,
  ];
}
