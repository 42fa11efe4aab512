import { previewOf } from "../components/order-preview.js";
import { get, path } from "../lib/api.js";
import { card, dropZone, fill, h, heading, link, soft, table } from "../lib/dom.js";
import { dateTime } from "../lib/time.js";

const EXAMPLE =
  "line,channel,creative,startDate,endDate,days,from,to,count,per,separation\r\n1,radio-1,ACME0042000,2026-01-05,2026-01-16,Mon-Fri,06:00,10:00,3,day,20m\r\n";

export async function ordersPage({ status }) {
  const { items } = await get(path`orders`);
  const outcome = h("div");
  const open = (sheet) => void (location.hash = `#/orders/${sheet.id}`);
  const add = ([file]) => fill(outcome, previewOf(file, status, open));
  const columns = [
    [
      "Sheet",
      (sheet) => [link("orders", sheet.id, sheet.name), sheet.revision > 1 && soft(` revision ${sheet.revision}`)],
      ".wrap",
    ],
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
        "Drop an order sheet here, as CSV, xlsx, xls or AAAA proposal XML. You see how it is read before it is kept.",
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
