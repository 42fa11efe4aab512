// @ts-check
// What makes files one ad: its masters, the recordings merged into it, and its retirement.

import { change, get, path } from "../lib/api.js";
import { body, card, dropZone, field, fill, form, h, link, notice, soft, table } from "../lib/dom.js";
import { dateTime, seconds } from "../lib/time.js";
import { adChoices } from "./ad-choices.js";
import { agreedTo } from "./consent.js";
import { replaceMaster } from "./upload.js";

/** @typedef {{templateId: string, from: string, to?: string, seconds?: number, change: string}} Version */
/** @typedef {() => Promise<unknown>} Then */

/** @type {[string, (version: Version) => unknown, string?][]} */
const HISTORY = [
  ["From", (version) => dateTime(version.from)],
  ["What", (version) => version.change, ".wrap"],
  ["Id", (version) => link("templates", version.templateId, version.templateId), ".id"],
  ["Length", (version) => version.seconds && seconds(version.seconds), ".number.wide"],
];

/** @param {string} id */
export const historyTable = async (id) => table(HISTORY, (await get(path`templates/${id}/history`)).items);

/**
 * @param {string} id
 * @param {Then} then
 * @param {string} [style]
 */
export function restoreButton(id, then, style = "") {
  async function restore() {
    if (!(await agreedTo(path`templates/${id}/preview`, { action: "restore" }, `Restore ${id}?`, "Restore"))) return;
    await change("POST", path`templates/${id}/restore`, {});
    await then();
  }
  return form(restore, h(`button${style}`, { "aria-label": `Restore ${id}` }, "Restore"));
}

/**
 * @param {{id: string, metadata: Record<string, string>}} template
 * @param {Then} then
 */
export function recordingsCard({ id, metadata }, then) {
  const preview = path`templates/${id}/preview`;
  const outcome = h("div");
  /** @param {File[]} files */
  async function replace([file]) {
    fill(outcome);
    await replaceMaster(file, { id }).then(
      (replaced) => replaced && then(),
      (error) => fill(outcome, notice("bad", error.message)),
    );
  }
  /** @param {{into: string}} values */
  async function merge({ into }) {
    if (!(await agreedTo(preview, { action: "merge", into }, `Merge ${id} into ${into}?`, "Merge"))) return;
    await change("POST", path`templates/${id}/merge`, { into });
    await then();
  }
  async function separate() {
    if (!(await agreedTo(preview, { action: "edit", versionOf: "" }, `Make ${id} an ad of its own?`, "Separate")))
      return;
    await change("PATCH", path`templates/${id}`, { versionOf: "" });
    await then();
  }
  const merging = metadata.versionOf
    ? form(separate, h("button", null, `Separate it from ${metadata.versionOf}`))
    : form(
        merge,
        field("It is another recording of", "into", "", { required: true, list: "ads", placeholder: "An ad’s id" }),
        adChoices([], id),
        h("button", null, "Merge"),
      );
  return card(
    "Replace or merge",
    body(dropZone("Drop a new master here", "Choose a master", false, replace), outcome, merging),
    soft("you see first what it does to past airings"),
  );
}
