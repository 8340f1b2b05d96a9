// Activates the extension in the working folder against a stand-in for VS Code, calls the commands
// that standard input lists, and prints what the extension asked VS Code to do.
const Module = require("module");
const { fileURLToPath } = require("url");

const asked = [];
const commands = {};
// Whatever the language client's classes extend or call while they load.
const anything = (known) => new Proxy(known, { get: (all, name) => all[name] ?? class {} });
const vscode = anything({
  Uri: { parse: (address) => ({ scheme: "file", fsPath: fileURLToPath(address) }) },
  ProcessExecution: class {
    constructor(program, words) {
      this.words = [program, ...words];
    }
  },
  Task: class {
    constructor(definition, scope, name, source, execution) {
      this.execution = execution;
    }
  },
  commands: { registerCommand: (name, action) => (commands[name] = action) },
  tasks: { executeTask: (task) => asked.push(task.execution.words) },
  window: { showErrorMessage: (message) => asked.push(message) },
  workspace: {
    isTrusted: true,
    createFileSystemWatcher() {},
    getConfiguration: () => ({ get: () => "/my tools/ttcn" }),
    getWorkspaceFolder() {},
    onDidChangeConfiguration() {},
    saveAll() {},
  },
});
class LanguageClient {
  constructor(id, name, server) {
    this.start = () => asked.push([server.command, ...server.args]);
  }
}

const load = Module._load;
Module._load = (name, ...more) => {
  // The real client is loaded too, which shows that the package holds all that it needs.
  const real = name === "vscode" ? vscode : load(name, ...more);
  return name === "vscode-languageclient/node" && real.LanguageClient ? { LanguageClient } : real;
};

async function main() {
  await require(`${process.cwd()}/extension.js`).activate({ subscriptions: [] });
  for (const [name, ...given] of JSON.parse(require("fs").readFileSync(0, "utf8"))) {
    await commands[name](...given);
  }
  console.log(JSON.stringify(asked));
}

main();
