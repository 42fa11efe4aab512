// The ads that discovery found.

import { lastDecision, loadCandidates } from "../components/candidate-queue.js";
import { addressOf } from "../lib/address.js";
import { withQuery } from "../lib/api.js";
import { body, card, choice, empty, field, form, h, heading, notice, soft, table } from "../lib/dom.js";
import { broadcastDay, recent, seconds } from "../lib/time.js";

const STATES = [
  ["new", "Waiting"],
  ["named", "Named"],
  ["merged", "Merged"],
  ["dismissed", "Dismissed"],
];
export async function candidatesPage({ parameters, status }) {
  if (!status.discovery) {
    const hint =
      'Discovery is off. Add "discovery: {}" to the configuration, and ads that repeat will be offered here.';
    return [heading("New ads"), card(null, empty(hint))];
  }
  const state = parameters.state ?? "new";
  const day = parameters.state ? parameters.day : broadcastDay(Date.now(), status.dayStart);
  const page = await loadCandidates({ state, day });

  const filters = form(
    (values) => void (location.hash = withQuery("#/candidates", values)),
    choice("Show", "state", state, STATES),
    field("Found on", "day", day, { type: "date" }),
    h("button.primary", { name: "apply" }, "Filter"),
  );
  const others = state === "new" ? page.waiting - page.items.length : 0;
  const columns = [
    ["Candidate", (one) => h("a", { href: addressOf("candidates", one.id, { state, day }) }, one.templateId ?? one.id)],
    ["Length", (one) => seconds(one.seconds), ".number"],
    ["Airings", (one) => (one.templateId ? "" : one.airingCount), ".number"],
    ["Stations", (one) => one.channels.join(", "), ".wrap"],
    ["Found", (one) => recent(one.foundAt), ".wide"],
    ["Shares audio with", (one) => soft(one.relatives.join(", ")), ".wide.wrap"],
  ];
  const whenEmpty = state === "new" ? "Nothing waits. An ad is offered once it has aired twice." : "There are none.";
  return [
    heading("New ads", soft("the most aired first")),
    lastDecision(parameters),
    card(null, body(filters)),
    others > 0 &&
      notice(
        "plain",
        `${others} more, from other days, also wait. `,
        h("a", { href: "#/candidates?state=new" }, "Show all"),
      ),
    card(null, table(columns, page.items, whenEmpty)),
  ];
}
