// @ts-check
// Trading a token for a session, and ending that.

import { body, card, field, form, h, heading, soft } from "./dom.js";

/**
 * A wrong token does not end anyone's access, so this does not go through send().
 * @param {string} token
 */
export async function signIn(token) {
  const response = await fetch("sign-in", { method: "POST", body: JSON.stringify({ token }) }).catch(() => {
    throw new Error("The daemon does not answer. Check that it is running.");
  });
  if (!response.ok) throw new Error((await response.json()).error);
}

/** @param {() => void} onSignedIn */
export function signInPage(onSignedIn) {
  /** @param {Record<string, string>} values */
  async function submit({ token }) {
    await signIn(token);
    onSignedIn();
  }
  return h(
    "div.sign-in",
    null,
    heading("Sign in"),
    card(
      null,
      body(
        form(
          submit,
          field("Token", "token", "", { type: "password", required: true, autocomplete: "current-password" }),
          h("button.primary", null, "Sign in"),
        ),
        h(
          "p",
          null,
          soft("An admin can make one for you under Tokens, or with ", h("code", null, "spotwatch tokens add"), "."),
        ),
      ),
    ),
  );
}
