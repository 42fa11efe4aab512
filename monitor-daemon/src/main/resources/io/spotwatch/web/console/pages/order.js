// One order, and what has been delivered of it.

import { agreed } from "../components/consent.js";
import { exportLinks } from "../components/exports.js";
import { linesCard, money, notesCard } from "../components/order-lines.js";
import { previewOf } from "../components/order-preview.js";
import { overrideControl, verdictsCard } from "../components/verdicts.js";
import { get, path, send, withQuery } from "../lib/api.js";
import {
  badge,
  card,
  dropZone,
  figures,
  fill,
  form,
  h,
  heading,
  meter,
  notice,
  plural,
  soft,
  table,
} from "../lib/dom.js";
import { part } from "../lib/parts.js";
import { dateTime } from "../lib/time.js";

function delivery(result, control, status) {
  const verdicts = verdictsCard(result.items, control, status);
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
    ["Value in doubt", "valueInDoubt"],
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

function revisionsCard(sheets) {
  const columns = [
    ["Revision", (sheet) => sheet.revision],
    ["Sheet", (sheet) => sheet.name, ".wrap"],
    ["Uploaded", (sheet) => dateTime(sheet.uploadedAt)],
  ];
  return sheets.length > 1 && card("Revisions", table(columns, sheets));
}

export async function orderPage({ id, status, reload }) {
  const url = (format) => withQuery(path`orders/${id}/reconciliation`, { format, ownAdvertisers: true });
  const [order, sheets] = await Promise.all([get(path`orders/${id}/preview`), get(path`orders/${id}/revisions`)]);
  const [sheet] = sheets.items;
  let overrides = 0;
  async function remove() {
    const sentences = [
      "Its airings stay, and can then deliver other orders.",
      `Its sheets${overrides > 0 ? ` and its ${plural(overrides, "override")}` : ""} go with it. To keep them, revise it instead.`,
    ];
    if (!(await agreed(`Remove ${sheet.name}?`, sentences, "Remove"))) return;
    await send(path`orders/${id}`, { method: "DELETE" });
    location.hash = "#/orders";
  }
  const removal = status.mayEdit && form(remove, h("button.danger", null, "Remove"));
  const preview = h("div");
  const revising = status.mayEdit && [
    dropZone(
      "Drop a revised sheet here. You see what differs before it is kept.",
      "Choose a revision",
      false,
      ([file]) => fill(preview, previewOf(file, status, reload, sheet)),
    ),
    preview,
  ];
  if (order.faults.length > 0) {
    return [
      heading(sheet.name, null, removal),
      notice("bad", `${order.faults[0].message}. Upload it again as a revision, to map its columns.`),
      revising,
      notesCard(order.notes),
    ];
  }
  const delivered = await part(async (update) => {
    const result = await get(url());
    overrides = result.items.filter((unit) => unit.correctionId).length;
    return delivery(result, status.mayEdit && ((unit) => overrideControl(id, unit, update)), status);
  });
  const zones = [...new Set(order.lines.map((line) => line.timeZone))].join(" and ");
  return [
    heading(sheet.name, soft(`times in ${zones}`), exportLinks(url), removal),
    revising,
    delivered.element,
    linesCard(order.lines),
    revisionsCard(sheets.items),
  ];
}
