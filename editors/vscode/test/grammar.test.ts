// Runs the grammar in the tokenizer that VS Code uses.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import * as oniguruma from "vscode-oniguruma";
import { IGrammar, INITIAL, parseRawGrammar, Registry } from "vscode-textmate";
import { completionsAfter } from "./server";

/** A short name for each scope that has a colour. */
const KINDS: Record<string, string> = {
  "keyword.control": "key",
  "storage.type": "setting",
  "entity.name.function": "block",
  "support.function": "fn",
  "variable.parameter": "param",
  "variable.other": "var",
  "constant.language": "const",
  "constant.numeric": "num",
  "constant.character.escape": "esc",
  "string.quoted": "text",
  "comment.": "note",
  "markup.bold": "b",
  "markup.italic": "i",
};

async function loadGrammar(): Promise<IGrammar> {
  await oniguruma.loadWASM(readFileSync("node_modules/vscode-oniguruma/release/onig.wasm"));
  const path = "bloks.tmLanguage.json";
  const registry = new Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => parseRawGrammar(readFileSync(path, "utf8"), path),
  });
  return (await registry.loadGrammar("source.bloks")) ?? assert.fail("no grammar");
}

const grammar = loadGrammar();

/** The line with each coloured stretch as `kind<words>`, going by its innermost scope. */
async function coloured(line: string): Promise<string> {
  const { tokens, ruleStack } = (await grammar).tokenizeLine(line, INITIAL);
  assert.equal(ruleStack.depth, 1, `${line} colours the next line too`);
  let shown = "";
  let open: string | undefined;
  for (const { startIndex, endIndex, scopes } of tokens) {
    const kind = Object.entries(KINDS).find(([start]) => scopes.at(-1)?.startsWith(start))?.[1];
    if (kind !== open) {
      shown += (open ? ">" : "") + (kind ? `${kind}<` : "");
    }
    shown += line.slice(startIndex, endIndex);
    open = kind;
  }
  return shown + (open ? ">" : "");
}

/** Each line is its own expectation: the marks are taken out, and must come back. */
function colours(name: string, lines: string[]): void {
  const marks = new RegExp(`(?:${Object.values(KINDS).join("|")})<([^>]*)>`, "g");
  test(name, async () => {
    for (const expected of lines) {
      assert.equal(await coloured(expected.replace(marks, "$1")), expected);
    }
  });
}

colours("commands", [
  "key<BLOK> block<less> key<with> param<amount>, param<price> note<# why>",
  "  key<Set> var<größe> key<TO> key<call> block<less> key<with> num<1>, var<b>.fn<trim>()",
  "key<go to> block<bar> key<with> fn<visits>(block<stop>) + fn<max>(const<true>, num<2>)",
  "key<else> key<if> var<a> key<is not at least> num<2> key<and> const<first time>",
  "key<repeat for each> var<in> key<in> [num<1>, const<now>]",
  "key<wait> num<0.5>",
]);

colours("a word that is not reserved may be a name", [
  "key<set> var<option> key<to> var<stop> + var<length> + var<ending2> + var<éif>",
  "key<BLOK> block<ending>",
  "key<repeat> var<while> key<times>",
  "key<repeat while> var<going>",
  "var<saying>, var<endé>,",
]);

colours("texts", [
  'key<say> text<"a >esc<"">text< # {b} | \\"> + var<c> note<# "d">',
  'key<say> text<""> + text<"“"> + var<a>',
  "key<say> text<“a “b “c”” # d”> + var<e> + text<“f”>",
  "key<say> text<“a “b”> + var<c>",
  "key<say> text<„a“> + text<”b”> + var<c>",
  'key<say> text<"never closed>',
  "key<say> text<“never closed>",
]);

colours("prose", [
  '  key<|> Say "if" # and {var<gold> + num<1>} esc<\\{>no} {text<"}">}.',
  "key<|> key<{if> var<a> key<is> num<1>key<}>A key<{else if> var<b>key<}>B key<{else}>C key<{end if}>",
  "key<|> key<{in a loop}>tick key<{or}>tock key<{end}> note<{# a \"note}> so key<{go on}>",
  "key<|> {var<ending>} {var<iffy>} {var<unclosed>",
  "key<|> i<*a*> b<**b**> 2 * 3 * 4 esc<\\*>c esc<\\*> *open",
  "key<|> i<*a >b<**b**>i< c*> and b<**>i<*d*>b<**> e",
  'key<option> key<once> key<if> var<a> key<needs> text<"|"> key<|> Pay # {var<gold>}',
  'key<option> text<"a | b"> key<once> note<# c | d>',
]);

colours("settings", [
  "note<# >setting<title>note<: The Inn>",
  "note<# >setting<stats>note<: >block<purse>",
  "note<# titles: none>",
]);

test("every word that the server offers has a colour", async () => {
  const commands = await completionsAfter("");
  const inner = await completionsAfter("say ");
  const directives = (await completionsAfter("| {")).filter((word) => !inner.includes(word));
  assert.ok(commands.includes("go to") && inner.includes("min") && directives.includes("go on"));
  const lines = [
    ...commands,
    ...inner.map((word) => `say ${word}(`),
    ...directives.map((word) => `| {${word}}`),
  ];
  for (const line of lines) {
    const rest = (await coloured(line)).replace(/(key|fn|const)<[^>]*>/g, "");
    assert.doesNotMatch(rest, /\w/, line);
  }
});
