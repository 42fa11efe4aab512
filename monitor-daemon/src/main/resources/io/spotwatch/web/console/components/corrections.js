// What people have decided about detections and verdicts.

import { addressOf } from "../lib/address.js";
import { change, get, path, withQuery } from "../lib/api.js";
import { badge, body, card, field, form, h, link, notice, shortcuts, soft, table } from "../lib/dom.js";
import { part } from "../lib/parts.js";
import { dateTime } from "../lib/time.js";
import { adChoices } from "./ad-choices.js";

function describe({ action, detection, unit }) {
  if (action === "override")
    return `${unit.lineKey === "spot" ? "" : "line "}${unit.line}, ${unit.day}: ${unit.formerVerdict} made ${unit.verdict}`;
  if (action === "reassign") return `reassigned to ${detection.templateId}`;
  return { confirm: "confirmed", reject: "rejected", undo: "undid a correction" }[action];
}

export function undoButton(correctionId, then) {
  return form(
    () => change("POST", path`corrections/${correctionId}/undo`, {}).then(() => then()),
    h("button.small", null, "Undo"),
  );
}

export function correctionsTable(corrections, { mayEdit }, onUndone) {
  const subject = ({ unit, detectionId, channel, airing }) =>
    unit
      ? link(unit.lineKey === "spot" ? "logs" : "orders", unit.orderId, unit.order)
      : link(
          "detections",
          detectionId,
          [airing?.templateId, channel, airing?.start && dateTime(airing.start)].filter(Boolean).join(", "),
        );
  const columns = [
    ["When", (made) => dateTime(made.time), ".wide"],
    ["Who", (made) => made.by],
    ["Of", subject, ".wrap"],
    ["What", describe, ".wrap"],
    ["Note", (made) => soft(made.note), ".wrap"],
    [
      "In force",
      (made) => [
        made.lapsed &&
          h("span", { title: "Its unit has changed since, so it is not applied" }, badge("warn", "lapsed")),
        mayEdit
          ? (made.inForce || made.lapsed) && undoButton(made.id, onUndone)
          : made.inForce && badge("plain", "yes"),
      ],
    ],
  ];
  return table(columns, corrections, "Nobody has corrected anything.");
}

/** The detection that follows one in the queue. */
async function nextInDoubt({ id }) {
  const { items } = await get(withQuery(path`review`, { limit: 1000 }));
  return items[items.findIndex((other) => other.id === id) + 1];
}

/** A detection's corrections, and the means to make one. From the queue, a decision leads to the next. */
export async function reviewCard(id, { status, parameters, signal }, revisionShown, onChanged) {
  const original = await get(withQuery(path`detections/${id}`, { original: true }));
  const changed = async () => void (await Promise.all([past.update(), onChanged()]));
  const past = await part(async () => {
    const { items } = await get(withQuery(path`corrections`, { detectionId: id }));
    const isReassigned = items.some(
      ({ inForce, detection }) => inForce && detection && detection.templateId !== original.templateId,
    );
    return [
      isReassigned && body(notice("plain", `It was detected as ${original.templateId}.`)),
      items.length > 0 && correctionsTable(items, status, changed),
    ];
  });
  if (!status.mayEdit) return past.element.hasChildNodes() && card("Review", past.element);

  const following = parameters.review && (await nextInDoubt(original));
  function next() {
    location.hash = following ? addressOf("detections", following.id, { review: true }) : addressOf("review");
  }
  async function decide({ action, note, templateId }) {
    const decision = { action, note, revision: revisionShown(), ...(action === "reassign" && { templateId }) };
    // If someone else was first, the page shows what they did.
    await change("POST", path`detections/${id}/corrections`, decision).catch(async (error) => {
      if (error.status === 409) await changed();
      throw error;
    });
    element.reset();
    return parameters.review ? next() : changed();
  }
  // The second half of a double click would land on the next detection, unheard.
  const onclick = (event) => event.detail > 1 && event.preventDefault();
  const button = (style, action, label) => h(`button${style}`, { name: "action", value: action, onclick }, label);
  const [confirm, reject] = [button(".primary", "confirm", "Confirm"), button(".danger", "reject", "Reject")];
  const element = form(
    decide,
    // Enter presses a form's first button, and in a field it must not decide anything.
    h("button", { disabled: true, hidden: true }),
    field("Note", "note"),
    confirm,
    reject,
    field("Or it is this ad", "templateId", original.alternatives[0], {
      list: "ads",
      placeholder: "Its id, advertiser or title",
    }),
    adChoices(original.alternatives),
    button("", "reassign", "Reassign"),
  );
  const keys = {
    n: ["note", () => element.elements.note.focus()],
    c: ["confirm", () => confirm.click()],
    r: ["reject", () => reject.click()],
    j: ["next", next],
  };
  return card("Review", [body(element), past.element], parameters.review && shortcuts(keys, signal));
}
