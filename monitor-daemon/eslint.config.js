import js from "@eslint/js";
import globals from "globals";

const barring = (folder, ...group) => ({
  files: [`**/console/${folder}/*.js`],
  rules: { "no-restricted-imports": ["error", { patterns: [{ group }] }] },
});

export default [
  js.configs.recommended,
  { languageOptions: { globals: globals.browser } },
  // No page imports another, and nothing imports from above itself.
  barring("pages", "./*", "../pages/*"),
  barring("components", "../pages/*"),
  barring("lib", "../*"),
];
