// @ts-check

import { body, card, field, form, h, heading, soft } from "../lib/dom.js";
import { signIn } from "../lib/session.js";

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
