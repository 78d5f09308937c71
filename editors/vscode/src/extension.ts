// Starts `bloks lsp` for BLOKS files, and starts it again when `bloks.path` changes.

import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { commands, env, ExtensionContext, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

const SETTING = "bloks.path";

let client: LanguageClient | undefined;
/** Starts and stops take turns, so that there are never two servers. */
let turn: Promise<void> = Promise.resolve();

export function activate(context: ExtensionContext): Promise<void> {
  const restart = () => takeTurn(() => stop().then(() => start(context)));
  context.subscriptions.push(
    workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration(SETTING)) {
        void restart();
      }
    }),
  );
  return restart();
}

export function deactivate(): Promise<void> {
  return takeTurn(stop);
}

function takeTurn(work: () => Promise<void>): Promise<void> {
  turn = turn.then(work).catch(console.error);
  return turn;
}

async function start(context: ExtensionContext): Promise<void> {
  const command = workspace.getConfiguration().get<string>(SETTING) || "bloks";
  // Windows looks for a program in the working folder first, so that must not be the story's.
  const options = { cwd: context.extensionPath };
  try {
    await promisify(execFile)(command, ["--version"], options);
  } catch {
    void offerSetting(command);
    return;
  }
  // Other schemes hold old versions of a file, as in a diff, which are not for checking.
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "bloks" }));
  const server = { command, args: ["lsp"], options };
  client = new LanguageClient("bloks", "BLOKS", server, { documentSelector });
  await client.start();
}

async function stop(): Promise<void> {
  const stopping = client;
  client = undefined;
  if (stopping?.isRunning()) {
    await stopping.dispose();
  }
}

async function offerSetting(command: string): Promise<void> {
  const message = `Cannot run "${command}", so stories are not checked. Install bloks, or say where it is.`;
  if (await window.showWarningMessage(message, "Set the path")) {
    // Over SSH or in WSL, the setting belongs to the machine that has the files.
    const page = env.remoteName ? "openRemoteSettings" : "openSettings";
    await commands.executeCommand(`workbench.action.${page}`, { query: SETTING });
  }
}
