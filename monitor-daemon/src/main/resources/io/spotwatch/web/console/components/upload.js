// Adding ads: the files first, then who they are for and what they are called.

import { path, upload } from "../lib/api.js";
import { body, card, field, form, h, link, notice, soft, suggestions } from "../lib/dom.js";

async function addOne(file, details) {
  const send = (replace) => upload(path`templates`, file, { ...details, replace });
  try {
    const added = await send(false).catch((error) =>
      error.status === 409 && confirm(`Replace the template ${details.id}?`) ? send(true) : Promise.reject(error),
    );
    return notice(
      "good",
      "Added ",
      link("templates", added.id, added.id),
      ". ",
      added.excerpt.notes.map((note) => `${note}. `),
    );
  } catch (error) {
    return notice("bad", error.message);
  }
}

/** Asks for the files' details, then adds each and says how that went. */
export function uploadCard(files, advertisers, onDone) {
  async function add(values) {
    const outcomes = h("div");
    element.replaceWith(outcomes);
    for (const [at, file] of files.entries()) {
      const line = outcomes.appendChild(notice("plain", `Adding ${file.name}…`));
      line.replaceWith(
        await addOne(file, {
          advertiser: values.advertiser.trim(),
          id: values[`id-${at}`].trim(),
          title: values[`title-${at}`].trim(),
        }),
      );
    }
    await onDone();
  }
  const rows = files.map((file, at) =>
    h(
      "div.row",
      null,
      field(`Id of ${file.name}`, `id-${at}`, file.name.replace(/\.[^.]+$/, "").normalize(), { required: true }),
      field("Title", `title-${at}`),
    ),
  );
  const element = card(
    "New ads",
    body(
      form(
        add,
        h("div.row", null, field("Advertiser", "advertiser", "", { list: "advertisers" })),
        suggestions("advertisers", advertisers),
        rows,
        h("button.primary", null, "Add"),
      ),
    ),
    soft("the id is what orders call the ad, such as its ISCI code"),
  );
  return element;
}
