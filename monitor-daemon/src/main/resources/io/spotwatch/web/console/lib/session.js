// @ts-check
// Trading a token for a session.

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
