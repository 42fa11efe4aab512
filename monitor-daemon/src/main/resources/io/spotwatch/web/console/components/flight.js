// @ts-check
// A flight's days as they were written, or else as its moments fall in a zone.

import { date } from "../lib/time.js";

/** @typedef {{firstDay?: string, lastDay?: string, activeFrom?: string, activeTo?: string}} Flight */

/** @type {(flight: Flight, zone: string) => string} */
export const firstDay = (flight, zone) => flight.firstDay ?? date(flight.activeFrom, zone);

/**
 * activeTo is the moment after it.
 * @type {(flight: Flight, zone: string) => string | undefined}
 */
export const lastDay = (flight, zone) =>
  flight.lastDay ?? (flight.activeTo && date(Date.parse(flight.activeTo) - 1, zone));
