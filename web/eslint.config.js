// The page's own code is linted with its types. Its build script and its tests run in Node.
import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

export default [
  js.configs.recommended,
  {
    rules: {
      eqeqeq: "error",
      "max-lines": ["error", 500],
      "max-lines-per-function": ["error", 80],
    },
  },
  ...typescript.config({
    files: ["src/**/*.ts", "views/*.js"],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: {
      globals: globals.browser,
      parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname },
    },
  }),
  { files: ["*.js"], languageOptions: { globals: globals.node } },
  // A test also has functions that it hands to the browser.
  { files: ["tests/*.js"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
