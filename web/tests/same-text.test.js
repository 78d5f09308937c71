// The page says what the binary says.

/** @import { Sandbox, Tab } from "./harness.js" */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { PROJECT } from "./harness.js";
import { pageTest } from "./setup.js";

/**
 * A page cannot be told what to roll, so these seeds stand in for the walkthroughs' `@rolls`.
 * @type {Record<string, number | undefined>}
 */
const SEEDS = { "1 6 6": 252, "1 1 4 1 1": 8211, "1 1 1 1 1": 1667 };

/**
 * @param {string} folder
 * @param {string} extension
 */
function filesBelow(folder, extension) {
  const names = fs.readdirSync(path.join(PROJECT, folder), { recursive: true, encoding: "utf8" });
  const files = names.filter((name) => name.endsWith(extension)).sort();
  assert.ok(files.length > 0);
  return files.map((name) => path.join(PROJECT, folder, name));
}

/**
 * The current turn as `bloks run` prints it.
 * @param {Tab} tab
 */
function turnAsPrinted(tab) {
  return tab.page.evaluate(() => {
    let text = "";
    for (const line of document.querySelectorAll("#latest > :not(.answer, .problem), .option")) {
      const words = (line.querySelector(".label") ?? line).textContent;
      const number = line.querySelector(".number")?.textContent;
      if (number !== undefined) text += `${number || "-"}. ${words}\n`;
      else text += line.className === "ending" ? `*** ${words} ***\n` : `${words}\n`;
    }
    return text;
  });
}

/**
 * @param {Sandbox} sandbox
 * @param {string} story
 * @param {number} seed
 * @param {string[]} answers
 */
async function compare(sandbox, story, seed, answers) {
  await sandbox.context.addInitScript((fixed) => {
    Object.assign(crypto, { getRandomValues: () => [BigInt(fixed)] });
  }, seed);
  const tab = await sandbox.open(sandbox.export(story));
  let text = await turnAsPrinted(tab);
  for (const answer of answers) {
    if ((await tab.settle()) === "asking") {
      await tab.type(answer);
    } else {
      const [numbers, labels] = [await tab.texts(".number"), await tab.texts(".label")];
      const position = Math.max(numbers.indexOf(answer), labels.indexOf(answer));
      assert.ok(position >= 0, `"${answer}" is none of ${labels}`);
      await tab.page.locator(".option").nth(position).dispatchEvent("click");
      await tab.settle();
    }
    text += await turnAsPrinted(tab);
  }
  const input = answers.map((answer) => `${answer}\n`).join("");
  const run = sandbox.bloks(["run", story, "--no-wait", "--seed", String(seed)], input);
  assert.equal(text, run.stdout);
  const firstLines = (await tab.texts(".problem")).map((problem) => problem.split("\n")[0]);
  assert.deepEqual(firstLines, run.stderr.match(/^(problem|error)\b.*/gm) ?? []);
}

for (const book of filesBelow("stories/shelf", ".walk")) {
  for (const walkthrough of fs.readFileSync(book, "utf8").split(/^=== /m).slice(1)) {
    const name = `${path.basename(book)}: ${walkthrough.split("\n")[0]}`;
    pageTest(name, async (sandbox) => {
      const rolls = walkthrough.match(/^@rolls (.*)/m)?.[1];
      const seed = rolls ? SEEDS[rolls] : Number(walkthrough.match(/^@seed (.*)/m)?.[1] ?? 0);
      assert.ok(seed !== undefined, `add a seed that rolls ${rolls}`);
      const answers = [...walkthrough.matchAll(/^> ?(.*)/gm)].map((match) => match[1]);
      await compare(sandbox, book.replace(/walk$/, "bloks"), seed, answers);
    });
  }
}

pageTest("numbers have 64 bits, though the runtime's addresses have 32", async (sandbox) => {
  const source = `BLOK main
    set list to ["a", "b"]
    say 9223372036854775807 - 1
    say random(1, 9000000000000)
    say list[4294967297]
    say list[4294967296]
    say 9223372036854775807 + 1
  END`;
  fs.writeFileSync(sandbox.path("wide.bloks"), source);
  await compare(sandbox, "wide.bloks", 7, []);
});

pageTest("the deepest story that is allowed fits the browser's stack", async (sandbox) => {
  const source = `BLOK main
    set list to ${"[".repeat(32)}${"]".repeat(32)}
    ${"if 1\n".repeat(990)}
    say ${"(1 + ".repeat(199)}1${")".repeat(199)}
    | ${"{if 1}".repeat(99)}deep${"{end}".repeat(99)}
    say input() + list
    ${"end\n".repeat(990)}
  END`;
  await (await sandbox.open(sandbox.publish(source))).page.close();
  // This one goes on from the autosave.
  await compare(sandbox, "story.bloks", 0, ["here"]);
});
