// Prints each token of standard input with its innermost scope, as VS Code's engine sees it.
// Run it in a folder that holds the extension and its npm packages.
const fs = require("fs");
const load = require("module").createRequire(`${process.cwd()}/`);
const textmate = load("vscode-textmate");
const oniguruma = load("vscode-oniguruma");

async function main() {
  await oniguruma.loadWASM(fs.readFileSync(load.resolve("vscode-oniguruma/release/onig.wasm")));
  const { scopeName, path } = load("./package.json").contributes.grammars[0];
  const registry = new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => textmate.parseRawGrammar(fs.readFileSync(path, "utf8"), path),
  });
  const grammar = await registry.loadGrammar(scopeName);
  const found = [];
  let state = textmate.INITIAL;
  for (const line of fs.readFileSync(0, "utf8").split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    found.push(tokens.map((each) => [each.startIndex, each.scopes.at(-1)]));
  }
  console.log(JSON.stringify(found));
}

main();
