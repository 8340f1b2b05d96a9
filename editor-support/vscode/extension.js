// Starts the language server, and carries out the commands of its code lenses.
"use strict";

const path = require("path");
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;
let watcher;

function program() {
  return vscode.workspace.getConfiguration("ttcn").get("path");
}

async function start() {
  client = new LanguageClient(
    "ttcn",
    "TTCN-3",
    { command: program(), args: ["lsp"] },
    {
      documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "ttcn3" })),
      synchronize: { fileEvents: watcher },
    },
  );
  try {
    await client.start();
  } catch (error) {
    const cause = error?.message ?? error;
    vscode.window.showErrorMessage(
      `Cannot start "${program()} lsp". Install pyttcn, or set ttcn.path. (${cause})`,
    );
  }
}

async function stop() {
  if (client?.isRunning()) {
    await client.stop();
  }
}

async function restart() {
  await stop();
  await start();
}

// `subcommand` and `option` are "run" and "-k", or "repl" and "--debug".
async function launch(subcommand, option, address, testcase, folders = []) {
  const uri = vscode.Uri.parse(address);
  const words = [subcommand, uri.fsPath, option, testcase, ...folders.flatMap((e) => ["-I", e])];
  const obstacle = obstacleTo(uri, words);
  if (obstacle) {
    vscode.window.showErrorMessage(`Cannot run ${testcase}: ${obstacle}.`);
    return;
  }
  await vscode.workspace.saveAll(false);
  // A process and not a shell, so that each word stays one word, whatever it holds.
  const execution = new vscode.ProcessExecution(program(), words, {
    cwd: path.dirname(uri.fsPath),
  });
  const scope = vscode.workspace.getWorkspaceFolder(uri) ?? vscode.TaskScope.Workspace;
  const name = `${subcommand} ${testcase}`;
  const task = new vscode.Task({ type: "process" }, scope, name, "ttcn", execution, []);
  task.presentationOptions = { clear: true, focus: subcommand === "repl" };
  await vscode.tasks.executeTask(task);
}

function obstacleTo(uri, words) {
  if (!vscode.workspace.isTrusted) {
    return "this workspace is not trusted";
  }
  if (uri.scheme !== "file") {
    return "save the file first";
  }
  // VS Code has no way to quote this in a task, and ${command:...} would run a command.
  if (words.some((each) => each.includes("${"))) {
    return 'VS Code would take the "${" in the path for a variable';
  }
  return undefined;
}

async function activate(context) {
  watcher = vscode.workspace.createFileSystemWatcher("**/*.{ttcn,ttcn3,ttcnpp,ttcnin,xsd}");
  context.subscriptions.push(
    watcher,
    vscode.commands.registerCommand("ttcn.run", (...all) => launch("run", "-k", ...all)),
    vscode.commands.registerCommand("ttcn.debug", (...all) => launch("repl", "--debug", ...all)),
    vscode.commands.registerCommand("ttcn.restart", restart),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("ttcn.path")) {
        restart();
      }
    }),
  );
  await start();
}

module.exports = { activate, deactivate: stop };
