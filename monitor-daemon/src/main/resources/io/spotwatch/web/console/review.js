// The detections in doubt, and what people have decided about detections and verdicts.

import { airingsTable } from "./airings.js";
import { change, get, path, withQuery } from "./api.js";
import {
  badge,
  body,
  card,
  field,
  form,
  h,
  heading,
  link,
  notice,
  pagedTable,
  shortcuts,
  soft,
  suggestions,
  table,
} from "./dom.js";
import { dateTime } from "./time.js";

const PAGE_SIZE = 50;

/** The ids of the queue last shown, so that deciding on one leads to the next. */
let queue = [];

function describe({ action, detection, unit }) {
  if (action === "override") return `line ${unit.line}, ${unit.day}: ${unit.formerVerdict} made ${unit.verdict}`;
  if (action === "reassign") return `reassigned to ${detection.templateId}`;
  return { confirm: "confirmed", reject: "rejected", undo: "undid a correction" }[action];
}

export function undoButton(correctionId, then) {
  return form(
    () => change("POST", path`corrections/${correctionId}/undo`, {}).then(() => void then()),
    h("button.small", null, "Undo"),
  );
}

function correctionsTable(corrections, { mayEdit }, refresh) {
  const subject = ({ unit, detectionId, channel, airing }) =>
    unit
      ? link("orders", unit.orderId, unit.order)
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
    ["In force", (made) => made.inForce && (mayEdit ? undoButton(made.id, refresh) : badge("plain", "yes"))],
  ];
  return table(columns, corrections, "Nobody has corrected anything.");
}

export async function reviewPage({ status, refresh }) {
  const pages = (url) => (cursor) => get(withQuery(url, { limit: PAGE_SIZE, cursor }));
  function showQueue(detections) {
    queue = detections.map((found) => found.id);
    return airingsTable(detections, dateTime, "Nothing is in doubt.", (found) =>
      withQuery(`#/detections/${encodeURIComponent(found.id)}`, { review: true }),
    );
  }
  const [doubts, corrections] = await Promise.all([
    pagedTable(pages(path`review`), showQueue),
    pagedTable(pages(path`corrections`), (all) => correctionsTable(all, status, refresh)),
  ]);
  return [
    heading("Review"),
    card("In doubt", doubts, soft("incomplete, ambiguous or weak. They count until they are rejected")),
    card("Corrections", corrections),
  ];
}

/** A detection's corrections, and the means to make one. From the queue, a decision leads to the next. */
export async function reviewCard(found, { status, parameters, signal, refresh }) {
  const [history, original] = await Promise.all([
    get(withQuery(path`corrections`, { detectionId: found.id })),
    get(withQuery(path`detections/${found.id}`, { original: true })),
  ]);
  const past = history.items.length > 0 && correctionsTable(history.items, status, refresh);
  if (!status.mayEdit) return past && card("Review", past);

  function next() {
    const id = queue[queue.indexOf(found.id) + 1];
    location.hash = id ? withQuery(`#/detections/${encodeURIComponent(id)}`, { review: true }) : "#/review";
  }
  async function decide({ action, note, templateId }) {
    await change(
      "POST",
      path`detections/${found.id}/corrections`,
      action === "reassign" ? { action, note, templateId } : { action, note },
    );
    (parameters.review ? next : refresh)();
  }
  const button = (style, action, label) => h(`button${style}`, { name: "action", value: action }, label);
  const [confirm, reject] = [button(".primary", "confirm", "Confirm"), button(".danger", "reject", "Reject")];
  const element = form(
    decide,
    // Enter presses a form's first button, and in a field it must not decide anything.
    h("button", { disabled: true, hidden: true }),
    field("Note", "note"),
    confirm,
    reject,
    field("Or it is this ad", "templateId", original.alternatives[0], { list: "alternatives", placeholder: "Its id" }),
    suggestions("alternatives", original.alternatives),
    button("", "reassign", "Reassign"),
  );
  const keys = {
    n: ["note", () => element.elements.note.focus()],
    c: ["confirm", () => confirm.click()],
    r: ["reject", () => reject.click()],
    j: ["next", next],
  };
  const was = original.templateId !== found.templateId && notice("plain", `It was detected as ${original.templateId}.`);
  return card("Review", [body(was, element), past], parameters.review && shortcuts(keys, signal));
}
