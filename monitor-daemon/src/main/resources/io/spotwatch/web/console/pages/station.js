// @ts-check
// One station: its keys, and who has changed them.

import { agreedTo } from "../components/consent.js";
import { stationForm } from "../components/station-form.js";
import { change, get, path } from "../lib/api.js";
import { card, empty, heading, soft, table } from "../lib/dom.js";
import { dateTime } from "../lib/time.js";

/** @type {[string, (made: {time: string, by: string, what: string}) => unknown, string?][]} */
const COLUMNS = [
  ["When", (made) => dateTime(made.time)],
  ["Who", (made) => made.by],
  ["What", (made) => made.what, ".wrap"],
];

/** @param {{id: string, status: {zone: string}, reload: () => Promise<void>}} page */
export async function stationPage({ id, status, reload }) {
  const station = (await get(path`stations`)).items.find((/** @type {{id: string}} */ known) => known.id === id);
  if (!station?.editable) return [heading(id), card(null, empty("No station that was added here has this id."))];

  /** @param {Record<string, string>} values */
  async function save(values) {
    const before = { input: "mix", ...station.settings };
    const keys = Object.fromEntries(Object.entries(values).filter(([name, value]) => value !== (before[name] ?? "")));
    if (!(await agreedTo(path`stations/${id}/preview`, keys, `Change ${id}?`, "Change it"))) return;
    await change("PATCH", path`stations/${id}`, keys);
    await reload();
  }
  return [
    heading(id, soft(station.source)),
    card("Stream", stationForm(station, status, save)),
    card("History", table(COLUMNS, station.history, "No change has been recorded.")),
  ];
}
