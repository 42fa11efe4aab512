// An airing's stills beside its master's, and its video.

import { path, withQuery } from "../lib/api.js";
import { body, card, empty, h, soft } from "../lib/dom.js";

/** @typedef {{sha256: string}} Picture */
/** @typedef {{templateSeconds: number, onAir: Picture, masters: Record<string, Picture>}} Still */
/**
 * @typedef {object} Pictured
 * @property {string} id
 * @property {{seen: boolean, ruledOut: string[], reason?: string}} [pictures]
 * @property {{stills?: Still[], video?: Picture}} [evidence]
 */

/**
 * Null for an airing on radio.
 *
 * @param {Pictured} found
 */
export function picturesCard(found) {
  const { pictures, evidence } = found;
  if (!pictures) return null;
  if (!pictures.seen)
    return card("Pictures", empty(`There are no pictures${pictures.reason ? `: ${pictures.reason}` : ""}.`));
  /** @param {Picture} picture */
  const address = (picture) => withQuery(path`detections/${found.id}/picture`, { sha256: picture.sha256 });
  /** @type {(picture: Picture, caption: string) => HTMLElement} */
  const figure = (picture, caption) => {
    const image = h("img", {
      src: address(picture),
      alt: caption,
      onerror: () => image.replaceWith(empty("No longer kept.")),
    });
    return h(
      "figure",
      null,
      h("a", { href: address(picture), target: "_blank" }, image),
      h("figcaption", null, caption),
    );
  };
  /** @param {Still} still */
  const moment = (still) => {
    const masters = Object.entries(still.masters);
    return h(
      masters.length > 1 ? "div.moment.differs" : "div.moment",
      null,
      figure(still.onAir, `On air, ${still.templateSeconds.toFixed(1)} s in`),
      masters.map(([id, picture]) => figure(picture, `Master of ${id}`)),
    );
  };
  const verdict =
    pictures.ruledOut.length > 0
      ? `they rule out ${pictures.ruledOut.join(", ")}`
      : pictures.reason && `they do not tell the version: ${pictures.reason}`;
  return card(
    "Pictures",
    body(
      h("div.moments", null, (evidence?.stills ?? []).map(moment)),
      evidence?.video &&
        h("video", { src: address(evidence.video), controls: true, preload: "metadata", "aria-label": "The airing" }),
    ),
    verdict && soft(verdict),
  );
}
