// @ts-check
// A flight's days as they were written, or else as its moments fall in a zone.

import { choice, field } from "../lib/dom.js";
import { date, ownZone } from "../lib/time.js";

/** @typedef {{firstDay?: string, lastDay?: string, activeFrom?: string, activeTo?: string}} Flight */

/** @type {(flight: Flight, zone: string) => string} */
export const firstDay = (flight, zone) => flight.firstDay ?? date(flight.activeFrom, zone);

/**
 * activeTo is the moment after it.
 * @type {(flight: Flight, zone: string) => string | undefined}
 */
export const lastDay = (flight, zone) =>
  flight.lastDay ?? (flight.activeTo && date(Date.parse(flight.activeTo) - 1, zone));

/**
 * @param {{activeFrom?: string, activeTo?: string, channels?: string}} values
 * @param {{zoneStated: boolean}} status
 */
export function flightFields(values, status) {
  return [
    field("First day", "activeFrom", values.activeFrom, { type: "date" }),
    field("Last day", "activeTo", values.activeTo, { type: "date" }),
    !status.zoneStated && choice("Zone of those days", "zone", ownZone, ["UTC", ...Intl.supportedValuesOf("timeZone")]),
    field("Channels", "channels", values.channels, { placeholder: "All" }),
  ];
}

/**
 * @param {Record<string, string>} details
 * @param {string} [zone] from those fields
 */
export function withZone(details, zone) {
  const days = ["activeFrom", "activeTo"].filter((name) => zone && details[name]);
  return { ...details, ...Object.fromEntries(days.map((name) => [name, `${details[name]}[${zone}]`])) };
}
