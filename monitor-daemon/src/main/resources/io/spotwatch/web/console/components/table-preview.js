// @ts-check
// An order or a log before it is kept, with the means to correct how it was read.

import { upload } from "../lib/api.js";
import { body, card, choice, field, fill, form, h, notice, soft, table } from "../lib/dom.js";
import { refill } from "../lib/parts.js";
import { ownZone } from "../lib/time.js";
import { notesCard } from "./order-lines.js";

/** @typedef {Record<string, any>} Read a preview, as the API gives it */
/** @typedef {{header: string, example: string, readAs: string | null}} Column */
/** @typedef {{field: string, value: string, source: string}} Value */

/**
 * @typedef {object} Kind
 * @property {() => string} url of the preview
 * @property {string} standingWord for a status with which a row stands
 * @property {() => string} keepLabel
 * @property {(fields: Record<string, string>) => Promise<unknown>} keep
 * @property {(read: Read, again: () => void) => unknown} [notices]
 * @property {(read: Read) => unknown} rows
 * @property {{zone: string, dateOrder?: string}} [earlier] how the sheet before it was read
 */

/** @param {Map<string, string>} answers */
const asLines = (answers) => [...answers].map((pair) => pair.join("=")).join("\n");

/**
 * Reads the file again after each answer.
 * @param {File} file
 * @param {{zone: string, zoneStated: boolean}} status
 * @param {Kind} kind
 */
export function tablePreview(file, status, kind) {
  const element = h("div");
  /** @type {Map<string, string>} */
  const columns = new Map();
  /** @type {Map<string, string>} */
  const values = new Map();
  /** @type {Record<string, string>} */
  const conventions = {
    zone: kind.earlier?.zone ?? (status.zoneStated ? status.zone : ownZone),
    dateOrder: kind.earlier?.dateOrder ?? "",
  };
  /** @type {Promise<Read>} */
  let latest;
  const fields = () => ({ ...conventions, columns: asLines(columns), values: asLines(values) });

  /**
   * @param {Column} column
   * @param {string[]} names
   */
  function meaningOf({ header, readAs }, names) {
    const isStatus = header.startsWith("status: ");
    const meanings = isStatus ? [kind.standingWord, "cancelled"] : names;
    const none = isStatus ? "Choose…" : readAs ? "Choose for me" : "Not used";
    const { control } = choice("", header, readAs ?? "", [["", none], ...meanings]);
    control.setAttribute("aria-label", `What the column ${header} holds`);
    control.addEventListener("change", () => {
      // A field has one column, so the one that had it gives it up.
      if (!isStatus && control.value !== "ignore")
        columns.forEach(
          (name, other) => name === control.value && !other.startsWith("status: ") && columns.delete(other),
        );
      if (meanings.includes(control.value)) columns.set(header, control.value);
      else columns.delete(header);
      show();
    });
    return control;
  }

  function conventionChoices() {
    const label = status.zoneStated ? "Its times are in" : "Which zone are its times in? This browser's is offered";
    /** @param {{target: HTMLSelectElement}} change */
    const onchange = ({ target }) => [(conventions[target.name] = target.value), show()];
    return h(
      "div.inline",
      { onchange },
      choice(label, "zone", conventions.zone, [...new Set(["UTC", ...Intl.supportedValuesOf("timeZone")])]),
      choice("Dates like 01/02/2026 are (dateOrder)", "dateOrder", conventions.dateOrder, [
        ["", "Ask if the sheet does not settle it"],
        ["dmy", "Day first (dmy)"],
        ["mdy", "Month first (mdy)"],
      ]),
    );
  }

  /**
   * @param {Value[]} found
   * @param {string[]} names
   */
  function valuesCard(found, names) {
    /** @param {Record<string, string>} answer */
    function state({ field: name, cell, value }) {
      values.set(cell.trim() ? `${name}: ${cell.trim().toLowerCase()}` : name, value.trim());
      return show();
    }
    /** @param {Value} value */
    const undo = ({ field: name }) =>
      values.has(name) &&
      h("button.small", { onclick: () => [values.delete(name), show()], "aria-label": `Undo ${name}` }, "Undo");
    /** @type {[string, (value: Value) => unknown, string?][]} */
    const shown = [
      ["Field", (value) => value.field, ".wrap"],
      ["Value", (value) => value.value, ".wrap"],
      ["From", (value) => [soft(value.source), " ", undo(value)], ".wrap"],
    ];
    const asking = form(
      state,
      choice("Field", "field", "channel", [...names.filter((name) => name !== "ignore"), "tab", "headerRow", "row"]),
      field("Only where it says", "cell", "", { placeholder: "In every row" }),
      field("Is", "value", "", { required: true }),
      h("button", null, "State it"),
    );
    return card("Values outside the columns", [table(shown, found, "None."), body(asking)]);
  }

  async function show() {
    const request = (latest = upload(kind.url(), file, fields()));
    /** @type {Read} */
    const read = await request.catch((error) => ({ error }));
    if (request !== latest) return;
    if (read.error) {
      const back = () => [columns.clear(), values.clear(), show()];
      const isAnswered = columns.size + values.size > 0;
      fill(
        element,
        notice("bad", read.error.message, isAnswered && [" ", h("button.small", { onclick: back }, "Start again")]),
      );
      return;
    }
    /** @type {string[]} */
    const names = read.fields.map((/** @type {{name: string}} */ one) => one.name);
    /** @type {[string, (column: Column) => unknown, string?][]} */
    const shown = [
      ["Header", (column) => column.header, ".wrap"],
      ["First cell", (column) => soft(column.example), ".wide.wrap"],
      ["Read as", (column) => meaningOf(column, names)],
    ];
    const [fault] = read.faults;
    const keeping = form(async () => void (await kind.keep(fields())), h("button.primary", null, kind.keepLabel()));
    refill(
      element,
      [
        fault && notice("bad", fault.message),
        kind.notices?.(read, show),
        card(file.name, body(conventionChoices()), !fault && h("div.actions", null, keeping)),
        !fault && kind.rows(read),
        valuesCard(read.values, names),
        card("Columns", table(shown, read.columns, "No columns."), soft("remembered for the sender's next file")),
        notesCard(read.notes),
      ],
      false,
    );
  }

  show();
  return element;
}
