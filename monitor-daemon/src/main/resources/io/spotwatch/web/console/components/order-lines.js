// A sheet as it was understood.

import { body, card, h, plural, soft, table } from "../lib/dom.js";

const SHOWN = 300;

export const money = (amount) => amount?.toLocaleString("en", { minimumFractionDigits: 2, maximumFractionDigits: 2 });

/** What was left out, assumed or not known when a sheet was read. */
export function notesCard(notes) {
  const items = notes.map(({ note }) => h("li", null, note));
  return notes.length > 0 && card(plural(notes.length, "note"), body(h("ul", null, items)));
}

export function linesCard(lines) {
  const columns = [
    ["Line", (line) => line.line],
    ["Station", (line) => line.channel],
    ["Ad", (line) => line.creative || soft(line.advertiser ? `any of ${line.advertiser}` : "none"), ".wrap"],
    ["Length", (line) => line.lengthSeconds && `${line.lengthSeconds} s`, ".number.wide"],
    ["Dates", (line) => `${line.startDate} to ${line.endDate}`, ".wrap"],
    ["Days", (line) => line.days, ".wrap"],
    ["Window", (line) => [line.window, " ", soft(line.timeZone)], ".wrap"],
    ["Count", (line) => soft(line.count), ".wide.wrap"],
    ["Units", (line) => line.units, ".number"],
    ["Value", (line) => money(line.value), ".number"],
  ];
  const units = lines.reduce((sum, line) => sum + line.units, 0);
  const more = lines.length > SHOWN && body(soft(`The first ${SHOWN} lines are shown.`));
  return card(
    "Lines as understood",
    [table(columns, lines.slice(0, SHOWN), "No line could be read."), more],
    soft(`${plural(lines.length, "line")}, ${plural(units, "unit")}`),
  );
}
