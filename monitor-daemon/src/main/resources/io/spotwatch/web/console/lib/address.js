// @ts-check
// What a page shows is in its address, so that it can be reloaded, shared and gone back to.

import { withQuery } from "./api.js";

/** @typedef {Record<string, string | number | boolean | null | undefined>} Parameters */

/** The page, its item and its parameters, as the address has them now. */
export function here() {
  const [route, query] = location.hash.slice(2).split("?");
  const [page, id] = route.split("/");
  return { page, id: id && decodeURIComponent(id), parameters: Object.fromEntries(new URLSearchParams(query)) };
}

/**
 * @param {string} page
 * @param {string | null} [id]
 * @param {Parameters} [parameters]
 */
export function addressOf(page, id, parameters = {}) {
  return withQuery(`#/${page}${id ? `/${encodeURIComponent(id)}` : ""}`, parameters);
}

/**
 * Notes a change that the page has already made to itself.
 * @param {Parameters} changes
 */
export function remember(changes) {
  const { page, id, parameters } = here();
  history.replaceState(null, "", addressOf(page, id, { ...parameters, ...changes }));
}
