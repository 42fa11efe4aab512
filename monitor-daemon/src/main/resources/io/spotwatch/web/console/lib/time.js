// Times in the zone that the user has chosen.

const formats = new Map();
let chosen = "UTC";

export const ownZone = Intl.DateTimeFormat().resolvedOptions().timeZone;
export const zone = () => chosen;

export function useZone(name) {
  chosen = name;
}

/** "2026-01-05 07:14:03" */
export function dateTime(time, inZone = chosen) {
  if (!formats.has(inZone)) {
    formats.set(
      inZone,
      new Intl.DateTimeFormat("sv-SE", { timeZone: inZone, dateStyle: "short", timeStyle: "medium" }),
    );
  }
  return time == null ? "" : formats.get(inZone).format(new Date(time));
}

export const clock = (time) => dateTime(time).slice(11);
export const date = (time, inZone) => dateTime(time, inZone).slice(0, 10);

/** The value of a datetime-local input. */
export const inputValue = (time) => dateTime(time).replace(" ", "T");

/** Only the time of day, if it is today. */
export const recent = (time) => (date(time) === date(Date.now()) ? clock(time) : dateTime(time));

export const seconds = (count) => `${count.toFixed(1)} s`;

/** "2 h 05 min", "4 min 30 s" or "30 s" */
export function duration(totalSeconds) {
  const [whole, two] = [Math.round(totalSeconds), (count) => String(count).padStart(2, "0")];
  const minutes = Math.floor(whole / 60);
  if (minutes >= 60) return `${Math.floor(minutes / 60).toLocaleString("en")} h ${two(minutes % 60)} min`;
  return minutes > 0 ? `${minutes} min ${two(whole % 60)} s` : `${whole} s`;
}

/** The broadcast day of a moment, where days begin at "HH:MM". */
export function broadcastDay(time, dayStart) {
  return addDays(date(time), clock(time) < dayStart ? -1 : 0);
}

export function addDays(day, count) {
  return new Date(Date.parse(day) + count * 86_400_000).toISOString().slice(0, 10);
}
