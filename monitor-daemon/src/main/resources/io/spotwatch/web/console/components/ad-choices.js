// @ts-check
// The library's ads, offered to an input whose "list" is "ads".

import { getAll, path } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";

/**
 * @param {string[]} likeliest these come first
 * @param {string} [except]
 */
export function adChoices(likeliest, except) {
  const element = h("datalist", { id: "ads" });
  getAll(path`templates`).then(
    ({ items }) =>
      fill(
        element,
        items
          .filter(({ id, metadata }) => id !== except && !metadata.versionOf)
          .toSorted((one, other) => Number(likeliest.includes(other.id)) - Number(likeliest.includes(one.id)))
          .map(({ id, metadata }) =>
            h("option", { value: id }, [metadata.advertiser, metadata.title].filter(Boolean).join(", ")),
          ),
      ),
    // An id can still be typed.
    () => {},
  );
  return element;
}
