// Adding ads: the files first, then who they are for and what they are called.

import { path, upload } from "../lib/api.js";
import { body, card, field, fill, form, h, link, notice, soft, suggestions, withLabels } from "../lib/dom.js";
import { agreedTo } from "./consent.js";
import { flightFields, withZone } from "./flight.js";

/** Resolves to the new template, or to nothing if the user would rather keep the old master. */
export async function replaceMaster(file, details) {
  const { id, advertiser } = details;
  const intent = { action: "replace", advertiser };
  const isAgreed = await agreedTo(path`templates/${id}/preview`, intent, `Replace ${id} with ${file.name}?`, "Replace");
  return isAgreed && upload(path`templates`, file, { ...details, replace: true });
}

async function addOne(file, details) {
  let verb = "Added";
  const added = await upload(path`templates`, file, details).catch((error) => {
    verb = "Replaced";
    return error.status === 409 ? replaceMaster(file, details) : Promise.reject(error);
  });
  if (!added) throw new Error(`${details.id} is taken. Give ${file.name} another id.`);
  return notice(
    "good",
    `${verb} `,
    link("templates", added.id, added.id),
    ". ",
    added.excerpt.notes.map((note) => `${note}. `),
  );
}

/** Asks for the files' details, then adds each and says how that went. A file that fails keeps its row. */
export function uploadCard(files, advertisers, status, onDone) {
  const outcomes = h("div");
  const seconds = { type: "number", min: 0, step: "any", placeholder: "Detected" };
  const rows = new Map(
    files.map((file, at) => [
      at,
      h(
        "div.row",
        null,
        field(`Id of ${file.name}`, `id-${at}`, file.name.replace(/\.[^.]+$/, "").normalize(), { required: true }),
        field("Title", `title-${at}`),
        field("Begins at (s)", `trimStart-${at}`, "", seconds),
        field("Ends at (s)", `trimEnd-${at}`, "", seconds),
      ),
    ]),
  );
  async function add(values) {
    outcomes.querySelectorAll(".bad").forEach((failure) => failure.remove());
    const { advertiser, activeFrom, activeTo, channels, zone } = values;
    for (const [at, row] of rows) {
      const own = ["id", "title", "trimStart", "trimEnd"].map((name) => [name, values[`${name}-${at}`].trim()]);
      const details = withZone(
        { advertiser: advertiser.trim(), activeFrom, activeTo, channels, ...Object.fromEntries(own) },
        zone,
      );
      const line = outcomes.appendChild(notice("plain", `Adding ${files[at].name}…`));
      try {
        line.replaceWith(await addOne(files[at], details));
        rows.delete(at);
        row.remove();
      } catch (error) {
        line.replaceWith(notice("bad", withLabels(error.message, asking)));
      }
    }
    if (rows.size === 0) fill(element, outcomes);
    await onDone();
  }
  const asking = form(
    add,
    h("div.row", null, field("Advertiser", "advertiser", "", { list: "advertisers" }), flightFields({}, status)),
    suggestions("advertisers", advertisers),
    [...rows.values()],
    h("button.primary", null, "Add"),
  );
  const element = h(
    "div",
    null,
    outcomes,
    card("New ads", body(asking), soft("the id is what orders call the ad, such as its ISCI code")),
  );
  return element;
}
