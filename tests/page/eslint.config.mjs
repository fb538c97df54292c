import js from "@eslint/js";
import globals from "globals";

const markup = ["innerHTML", "outerHTML", "insertAdjacentHTML"];

export default [{ ignores: ["**/vendor/**"] }, js.configs.recommended, {
  languageOptions: { globals: globals.browser },
  rules: {
    "eqeqeq": ["error", "always", { null: "ignore" }],
    "no-var": "error",
    "prefer-const": "error",
    "no-eval": "error",
    "no-restricted-properties": ["error", ...markup.map(property => ({ property, message: "A plant's text must stay text." }))],
  },
}];
