import { stateBadge } from "../components/channel-state.js";
import { agreed } from "../components/consent.js";
import { byId, searchBox } from "../components/search.js";
import { stationForm } from "../components/station-form.js";
import { addressOf } from "../lib/address.js";
import { change, get, getAll, path, send } from "../lib/api.js";
import { card, fill, form, h, heading, soft, table } from "../lib/dom.js";
import { refill } from "../lib/parts.js";
import { poll } from "../lib/poll.js";

export async function stationsPage({ status, signal }) {
  const [list, search] = [h("div"), searchBox("Search the stations", show)];
  // States change by themselves, so each has an element that outlives the list.
  const states = new Map();
  const stateOf = ({ id }) => states.get(id) ?? states.set(id, h("span")).get(id);
  let stations;

  function controls({ id, editable, paused }) {
    if (!editable) return soft("set in the configuration file");
    async function submit({ action }) {
      if (action === "pause") await change("PATCH", path`stations/${id}`, { paused: !paused });
      else if (
        await agreed(`Stop listening to ${id} for good?`, ["Its past airings stay, in its time zone."], "Remove")
      )
        await send(path`stations/${id}`, { method: "DELETE" });
      await load();
    }
    const button = (style, action, label) =>
      h(`button.small${style}`, { name: "action", value: action, "aria-label": `${label} ${id}` }, label);
    return form(
      submit,
      h("a.button.small", { href: addressOf("stations", id), "aria-label": `Edit ${id}` }, "Edit"),
      button("", "pause", paused ? "Resume" : "Pause"),
      button(".danger", "remove", "Remove"),
    );
  }
  const columns = [
    ["Station", (station) => station.id, ".wrap"],
    ["State", stateOf],
    ["Source", (station) => soft(station.source), ".wrap.wide"],
    ["Time zone", (station) => soft(station.timeZone ?? status.zone), ".wide"],
    ["Change", controls],
  ];

  function show() {
    const wanted = stations.filter((station) => search.finds(station.id, station.source, station.timeZone));
    const whenEmpty =
      stations.length > 0 ? "No station matches that." : "No stations yet. Give a stream’s address above, and test it.";
    refill(list, table(columns, wanted.toSorted(byId), whenEmpty), false);
  }

  async function showStates() {
    const channels = new Map((await getAll(path`channels`)).items.map((channel) => [channel.id, channel]));
    for (const station of stations) {
      const channel = station.paused ? { idle: "paused" } : (channels.get(station.id) ?? { local: true });
      Object.assign(fill(stateOf(station), stateBadge(channel)), { title: channel.reason ?? "" });
    }
  }

  async function load() {
    stations = (await get(path`stations`)).items;
    await showStates();
    show();
  }

  async function add(keys, element) {
    await change("POST", path`stations`, keys);
    element.reset();
    await load();
  }

  await load();
  poll(2000, () => showStates().catch(() => states.forEach((state) => fill(state, soft("unknown")))), signal);
  return [
    heading("Stations", soft("while one is paused, its time counts as not heard")),
    card("Add a station", stationForm(null, status, add)),
    card("All stations", list, search.element),
  ];
}
