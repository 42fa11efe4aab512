import { path, upload } from "../lib/api.js";
import { h, notice } from "../lib/dom.js";
import { linesCard } from "./order-lines.js";
import { revisionCards } from "./order-revision.js";
import { tablePreview } from "./table-preview.js";

/** Shows a sheet before it is kept. With `revised`, it is to take the place of that order's last sheet. */
export function previewOf(file, status, onKept, revised) {
  const offer = (other, again) =>
    notice(
      "warn",
      `It buys the same ads as ${other.name}. Kept beside that, it competes for the same airings. `,
      h("button.small", { onclick: () => [(revised = other), again()] }, `Revise ${other.name} with it`),
    );
  return tablePreview(file, status, {
    url: () => (revised ? path`orders/${revised.id}/preview` : path`orders/preview`),
    standingWord: "bought",
    keepLabel: () => (revised ? "Keep this revision" : "Keep this order"),
    keep: async (fields) =>
      onKept(
        await (revised ? upload(path`orders/${revised.id}`, file, fields, "PUT") : upload(path`orders`, file, fields)),
      ),
    notices: (order, again) => order.mayRevise?.map((other) => offer(other, again)),
    rows: (order) => [order.changes && revisionCards(order), linesCard(order.lines)],
    earlier: revised,
  });
}
