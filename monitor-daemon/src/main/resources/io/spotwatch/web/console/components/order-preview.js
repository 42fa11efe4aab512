import { path, upload } from "../lib/api.js";
import { body, card, choice, fill, form, h, notice, soft, table } from "../lib/dom.js";
import { refill } from "../lib/parts.js";
import { ownZone } from "../lib/time.js";
import { linesCard, notesCard } from "./order-lines.js";
import { revisionCards } from "./order-revision.js";

/**
 * Shows a sheet before it is kept, and reads it again whenever a column, the zone or the order of dates is changed.
 * With `revised`, it is to take the place of that order's last sheet.
 */
export function previewOf(file, status, onKept, revised) {
  const element = h("div");
  const mapped = new Map();
  let dateOrder = revised?.dateOrder ?? "";
  let zone = revised?.zone ?? (status.zoneStated ? status.zone : ownZone);
  let latest;
  const fields = () => ({
    zone,
    dateOrder,
    columns: [...mapped].map(([header, field]) => `${header}=${field}`).join("\n"),
  });

  async function keep() {
    const sending = revised
      ? upload(path`orders/${revised.id}`, file, fields(), "PUT")
      : upload(path`orders`, file, fields());
    await onKept(await sending);
  }

  function revisionOffer(other) {
    const onclick = () => [(revised = other), show()];
    return notice(
      "warn",
      `It buys the same ads as ${other.name}. Kept beside that, it competes for the same airings. `,
      h("button.small", { onclick }, `Revise ${other.name} with it`),
    );
  }

  function fieldChoice(column, fields) {
    const isStatus = column.header.startsWith("status: ");
    const names = isStatus ? ["bought", "cancelled"] : fields;
    const options = [["", isStatus ? "Choose…" : column.readAs ? "Choose for me" : "Not used"], ...names];
    const { control } = choice("", column.header, column.readAs ?? "", options);
    control.setAttribute("aria-label", `What the column ${column.header} holds`);
    control.addEventListener("change", () => {
      // A field has one column, so the one that had it gives it up.
      if (!isStatus && control.value !== "ignore")
        mapped.forEach(
          (field, header) => field === control.value && !header.startsWith("status: ") && mapped.delete(header),
        );
      if (names.includes(control.value)) mapped.set(column.header, control.value);
      else mapped.delete(column.header);
      show();
    });
    return control;
  }

  function zoneChoice() {
    const label = status.zoneStated ? "Its times are in" : "Which zone are its times in? This browser's is offered";
    const zones = choice(label, "zone", zone, [...new Set(["UTC", ...Intl.supportedValuesOf("timeZone")])]);
    zones.control.addEventListener("change", () => {
      zone = zones.control.value;
      show();
    });
    return zones;
  }

  function dateOrderChoice() {
    const order = choice("Dates like 01/02/2026 are (dateOrder)", "dateOrder", dateOrder, [
      ["", "Ask if the sheet does not settle it"],
      ["dmy", "Day first (dmy)"],
      ["mdy", "Month first (mdy)"],
    ]);
    order.control.addEventListener("change", () => {
      dateOrder = order.control.value;
      show();
    });
    return order;
  }

  async function show() {
    const request = (latest = upload(
      revised ? path`orders/${revised.id}/preview` : path`orders/preview`,
      file,
      fields(),
    ));
    const order = await request.catch((error) => ({ error }));
    if (request !== latest) return;
    if (order.error) return fill(element, notice("bad", order.error.message));
    const names = order.fields.map((field) => field.name);
    const columns = [
      ["Header", (column) => column.header, ".wrap"],
      ["First cell", (column) => soft(column.example), ".wide.wrap"],
      ["Read as", (column) => fieldChoice(column, names)],
    ];
    const usable = order.faults.length === 0;
    refill(
      element,
      [
        order.faults.map((fault) => notice("bad", fault.message)),
        order.mayRevise?.map(revisionOffer),
        notesCard(order.notes),
        card(
          file.name,
          body(h("div.inline", null, zoneChoice(), dateOrderChoice())),
          usable &&
            h(
              "div.actions",
              null,
              form(keep, h("button.primary", null, revised ? "Keep this revision" : "Keep this order")),
            ),
        ),
        order.changes && revisionCards(order),
        usable && linesCard(order.lines),
        card(
          "Columns",
          table(columns, order.columns, "No columns."),
          soft("remembered for sheets with the same headers"),
        ),
      ],
      false,
    );
  }

  show();
  return element;
}
