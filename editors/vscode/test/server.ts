// Talks to the real server, through the protocol library that VS Code's client is built on.

import { spawn } from "node:child_process";
import * as lsp from "vscode-languageserver-protocol/node";

/** What the server offers at the end of this line. `bloks` must be on the `PATH`. */
export async function completionsAfter(line: string): Promise<string[]> {
  const server = spawn("bloks", ["lsp"]);
  const connection = lsp.createProtocolConnection(server.stdout, server.stdin);
  connection.listen();
  try {
    const start = { processId: null, rootUri: null, capabilities: {} };
    await connection.sendRequest(lsp.InitializeRequest.type, start);
    const textDocument = { uri: "untitled:story", languageId: "bloks", version: 1, text: line };
    await connection.sendNotification(lsp.DidOpenTextDocumentNotification.type, { textDocument });
    const place = { textDocument, position: { line: 0, character: line.length } };
    const items = await connection.sendRequest(lsp.CompletionRequest.type, place);
    return Array.isArray(items) ? items.map((item) => item.label) : [];
  } finally {
    connection.dispose();
    server.kill();
  }
}
