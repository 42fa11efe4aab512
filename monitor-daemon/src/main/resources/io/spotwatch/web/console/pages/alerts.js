import { change, get, path } from "../lib/api.js";
import { badge, body, card, empty, fill, form, h, heading, notice, soft, table } from "../lib/dom.js";
import { poll } from "../lib/poll.js";
import { recent } from "../lib/time.js";

const EVENTS = {
  channelDown: "a station down",
  channelSilent: "dead air",
  unitMissed: "a missed unit",
  storage: "storage",
};

export async function alertsPage({ status, signal }) {
  const { destinations } = await get(path`alerts`);
  if (destinations.length === 0) {
    const hint =
      'Nobody is told when a station fails or a unit is missed. Add "alerts" to the configuration, with a webhook or an e-mail address.';
    return [heading("Alerts"), card(null, empty(hint))];
  }
  const outcomes = h("div");
  async function test() {
    fill(outcomes, body(soft("Sending…")));
    const tried = await change("POST", path`alerts/test`, {});
    fill(
      outcomes,
      body(tried.items.map(({ to, error }) => (error ? notice("bad", error) : notice("good", `Accepted: ${to}.`)))),
    );
  }
  const where = [
    ["To", (destination) => destination.to, ".wrap"],
    ["Of", (destination) => destination.events.map((event) => EVENTS[event]).join(", "), ".wrap"],
  ];
  const what = [
    ["Raised", (alert) => recent(alert.time)],
    ["Alert", (alert) => alert.text.replace("Spotwatch: ", ""), ".wrap.lines"],
    ["To", (alert) => soft(alert.to), ".wrap"],
    ["Sent", (alert) => (alert.sentAt ? badge("good", "sent") : badge("warn", "waiting"))],
  ];
  const [troubles, latest] = [h("div"), h("div")];
  const show = (holder, content) => holder.firstChild?.isEqualNode(content) || fill(holder, content);
  async function refresh() {
    const [{ items }, { workerTroubles }] = await Promise.all([get(path`alerts`), get(path`status`)]);
    const failing = workerTroubles.filter(({ worker }) => worker.startsWith("alert-"));
    show(
      troubles,
      h(
        "div",
        null,
        failing.map(({ reason }) => notice("bad", `${reason}. It is being tried again.`)),
      ),
    );
    show(latest, table(what, items, "There has been nothing to tell."));
  }
  await refresh();
  poll(2000, () => refresh().catch((error) => fill(troubles, notice("bad", error.message))), signal);
  return [
    heading("Alerts", null, status.isAdmin && form(test, h("button", null, "Send a test"))),
    troubles,
    card("Who is told", [table(where, destinations), outcomes]),
    card("Latest alerts", latest),
  ];
}
