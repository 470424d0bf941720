import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["artifacts"] },
  js.configs.recommended,
  { files: ["src/**"], languageOptions: { globals: globals.browser } },
  { files: ["tests/**", "benchmarks/**"], languageOptions: { globals: globals.node } },
];
