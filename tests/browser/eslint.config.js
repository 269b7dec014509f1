// Run from the repository's root, so that it reaches the console: see the scripts in package.json.

import js from "@eslint/js";
import hooks from "eslint-plugin-react-hooks";
import globals from "globals";

export default [
  { ignores: ["**/vendor/", "**/bundle/"] },
  js.configs.recommended,
  hooks.configs["recommended-latest"],
  { languageOptions: { globals: globals.browser }, rules: { eqeqeq: "error", "prefer-const": "error" } },
  { files: ["tests/**"], languageOptions: { globals: globals.node } },
];
