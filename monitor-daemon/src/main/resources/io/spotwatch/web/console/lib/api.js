// Talks to the daemon. Paths are relative, so that the console also works behind a proxy's prefix.

/** A path under the API, with each interpolated value escaped: path`templates/${id}`. */
export function path(texts, ...values) {
  return "api/v1/" + String.raw({ raw: texts }, ...values.map(encodeURIComponent));
}

/** A path with the parameters that have a value. */
export function withQuery(base, parameters) {
  const query = new URLSearchParams(Object.entries(parameters).filter(([, value]) => value)).toString();
  return query ? `${base}${base.includes("?") ? "&" : "?"}${query}` : base;
}

/** Fetches, and throws the daemon's own words if it refuses. */
export async function send(url, options = {}) {
  const response = await fetch(url, options).catch(() => {
    throw new Error("The daemon does not answer. Check that it is running.");
  });
  if (response.status === 401) dispatchEvent(new Event("access-ended"));
  if (!response.ok) {
    const problem = await response.json().catch(() => ({}));
    throw Object.assign(new Error(problem.error ?? `The daemon answered ${response.status}.`), {
      status: response.status,
    });
  }
  return response;
}

/** A daemon that hangs must not leave a page looking current, so there is a limit. */
export async function get(url, limitMillis) {
  return (await send(url, limitMillis ? { signal: AbortSignal.timeout(limitMillis) } : {})).json();
}

export async function change(method, url, fields) {
  return (
    await send(url, { method, body: JSON.stringify(fields), headers: { "Content-Type": "application/json" } })
  ).json();
}

export async function upload(url, file, fields = {}, method = "POST") {
  return (await send(withQuery(url, { name: file.name, ...fields }), { method, body: file })).json();
}

/** Every page of a list, as one page. */
export async function getAll(url, limitMillis) {
  const items = [];
  for (let cursor = null; ;) {
    const page = await get(withQuery(url, { limit: 1000, cursor }), limitMillis);
    items.push(...page.items);
    if (!(cursor = page.next)) return { ...page, items };
  }
}

/** The items of a list that the daemon may still be working out. Each request waits a moment. */
export async function getWhenReady(url, signal) {
  for (;;) {
    const response = await send(url);
    if (response.status !== 202 || signal.aborted) return (await response.json()).items;
  }
}
