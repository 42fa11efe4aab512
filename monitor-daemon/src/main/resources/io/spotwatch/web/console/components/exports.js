// @ts-check
// Links that export a report.

import { h } from "../lib/dom.js";

const FORMATS = { csv: "CSV", xlsx: "Excel", html: "Page", pdf: "PDF", zip: "ZIP with clips" };

/** @param {(format: string) => string} [urlOf] */
export function exportLinks(urlOf) {
  return Object.entries(FORMATS).map(([format, label]) =>
    h("a.button", { href: urlOf?.(format), "data-format": format, target: format === "html" && "_blank" }, label),
  );
}
