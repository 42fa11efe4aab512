// @ts-check
// Keeping a page current. A browser has six connections to a host for all of its tabs, so none is held open.

/**
 * Repeats a refresh, while the page is in view, until it is left.
 * @param {number} millis
 * @param {() => Promise<unknown>} refresh
 * @param {AbortSignal} signal
 */
export function poll(millis, refresh, signal) {
  if (signal.aborted) return;
  let isAsking = false;
  const timer = setInterval(async () => {
    if (document.hidden || isAsking) return;
    isAsking = true;
    await refresh().finally(() => (isAsking = false));
  }, millis);
  signal.addEventListener("abort", () => clearInterval(timer));
}
