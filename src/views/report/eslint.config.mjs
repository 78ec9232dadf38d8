// The rules for page.js. Its names and types are left to `tsc --checkJs`, which knows the DOM.
const rules = [
  "array-callback-return",
  "eqeqeq",
  "no-dupe-keys",
  "no-eval",
  "no-implied-eval",
  "no-shadow",
  "no-unreachable",
  "no-unused-vars",
  "no-useless-assignment",
  "no-var",
  "prefer-const",
];

export default [{ rules: Object.fromEntries(rules.map((rule) => [rule, "error"])) }];
