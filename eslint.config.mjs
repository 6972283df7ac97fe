// Every script under lcd_widgets/ is checked, except those that "exclude" in tsconfig.json names.
// ESLint stays at version 9 because version 10 does not run on Debian 12's Node 18.

import { readFileSync } from "node:fs";
import js from "@eslint/js";

const exempt = JSON.parse(readFileSync(new URL("tsconfig.json", import.meta.url), "utf8")).exclude;

// Python joins the scripts into one, so a top-level name may be used only in another file. Marking those
// names as used leaves "no-unused-vars" to report the local ones.
const shareTopLevel = {
  create: ({ sourceCode }) => ({
    Program(program) {
      const { variables } = sourceCode.scopeManager.acquire(program, true);
      for (const { name } of variables) sourceCode.markVariableAsUsed(name, program);
    },
  }),
};

export default [
  { ignores: exempt },
  {
    files: ["lcd_widgets/**/*.js"],
    languageOptions: { ecmaVersion: 2022, sourceType: "module" }, // a script may end in `export default`
    plugins: { joined: { rules: { "share-top-level": shareTopLevel } } },
    rules: {
      ...js.configs.recommended.rules,
      "no-undef": "off", // tsc sees all the files at once
      "joined/share-top-level": "error",
      eqeqeq: "error",
      "no-var": "error",
      "prefer-const": "error",
    },
  },
];
