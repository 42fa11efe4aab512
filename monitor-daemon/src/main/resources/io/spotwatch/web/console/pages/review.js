// The detections in doubt, and all corrections.

import { airingsTable } from "../components/airings.js";
import { correctionsTable } from "../components/corrections.js";
import { addressOf } from "../lib/address.js";
import { get, path, withQuery } from "../lib/api.js";
import { card, heading, soft } from "../lib/dom.js";
import { pagedList } from "../lib/parts.js";
import { dateTime } from "../lib/time.js";

const PAGE_SIZE = 50;

export async function reviewPage({ status }) {
  const pages = (url) => (cursor) => get(withQuery(url, { limit: PAGE_SIZE, cursor }));
  const inQueue = (found) => addressOf("detections", found.id, { review: true });
  const changed = async () => void (await Promise.all([doubts.update(), corrections.update()]));
  const [doubts, corrections] = await Promise.all([
    pagedList(pages(path`review`), (all) => airingsTable(all, dateTime, "Nothing is in doubt.", inQueue)),
    pagedList(pages(path`corrections`), (all) => correctionsTable(all, status, changed)),
  ]);
  return [
    heading("Review"),
    card("In doubt", doubts.element, soft("the least sure first. They count until they are rejected")),
    card("Corrections", corrections.element),
  ];
}
