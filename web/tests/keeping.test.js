// No game is lost: to a reload, an edit, another tab, or storage that fails.

/** @import { Sandbox, Tab } from "./harness.js" */
import assert from "node:assert/strict";
import fs from "node:fs";
import { INN, pageTest } from "./setup.js";

const AFTER_A_DRINK = ["Buy a drink", "Wren, you have 2 coins."];

/** @param {Sandbox} sandbox */
async function haveADrink(sandbox, address = sandbox.publish(INN)) {
  const tab = await sandbox.open(address);
  await tab.type("Wren");
  await tab.press("Buy a drink");
  return tab;
}

/**
 * @param {Tab} tab
 * @param {string} file
 */
async function upload(tab, file) {
  const chooser = tab.page.waitForEvent("filechooser");
  await tab.press("Saves", "Upload a save");
  await (await chooser).setFiles(file);
  await tab.page.getByRole("dialog").waitFor({ state: "hidden" });
}

/**
 * @param {Tab} tab
 * @param {string} file
 */
async function downloadSave(tab, file) {
  const download = tab.page.waitForEvent("download");
  await tab.press("Saves", "Download a save");
  await (await download).saveAs(file);
}

pageTest("a reload goes on with the game, its undo and its endings", async (sandbox) => {
  const tab = await haveADrink(sandbox);
  await tab.reload();
  assert.deepEqual(await tab.latest(), AFTER_A_DRINK);
  await tab.press("Undo");
  assert.deepEqual(await tab.latest(), ["Wren", "Wren, you have 3 coins."]);
  await tab.press("Redo");
  assert.deepEqual(await tab.latest(), AFTER_A_DRINK);
  await tab.press("Ask the way", "north");
  await tab.reload();
  await tab.type("Wren");
  await tab.press("Ask the way", "south");
  assert.match((await tab.texts("#choices"))[0], /Endings found: 2 of 3/);
});

pageTest("an answer is kept if the page is left during a pause", async (sandbox) => {
  const source = 'BLOK main\n set a to input()\n wait 50\n say "Hello " + a\n say input()\nEND';
  const tab = await sandbox.open(sandbox.publish(source));
  await tab.page.keyboard.type("Wren\n");
  await tab.page.getByRole("button", { name: "Skip the pause" }).waitFor();
  await tab.reload();
  assert.deepEqual(await tab.latest(), ["Wren", "Hello Wren"]);
});

pageTest("named saves are made, replaced, loaded and deleted", async (sandbox) => {
  const tab = await haveADrink(sandbox);
  const saveAsMine = async () => {
    await tab.press("Saves");
    await tab.page.keyboard.type("mine\n");
  };
  await saveAsMine();
  await tab.press("Buy a drink");
  await saveAsMine();
  await tab.press("Cancel", "Load mine");
  assert.deepEqual(await tab.latest(), AFTER_A_DRINK);
  await tab.press("Buy a drink");
  await saveAsMine();
  await tab.press("Replace", "Menu", "Restart", "Restart");
  assert.match(await tab.notices(), /is kept/);
  await tab.type("/load mine");
  assert.match((await tab.latest())[1], /1 coins/);
  await tab.press("Saves", "Delete mine", "Delete");
  assert.deepEqual(await tab.texts("#save-list b"), []);
});

pageTest("an edited story at the same address resumes its game", async (sandbox) => {
  sandbox.publish(INN, "index.html");
  const site = await sandbox.serve();
  const tab = await haveADrink(sandbox, `${site}/`);
  const edited = INN.replaceAll("coins", "pence").replace("pence to 3", "pence to 8");
  sandbox.publish(edited.replace("The Inn", "The Old Inn"), "index.html");
  await tab.page.goto(`${site}/index.html`);
  await tab.settle();
  assert.deepEqual(await tab.latest(), ["Buy a drink", "Wren, you have 7 pence."]);
  assert.match(await tab.notices(), /has changed/);
});

pageTest("a game whose place is gone waits for the player to choose", async (sandbox) => {
  const tab = await haveADrink(sandbox);
  sandbox.publish('# title: The Inn\nBLOK main\n say "Closed."\nEND');
  await tab.reload();
  assert.equal(await tab.settle(), "recovering");
  await tab.press("keep the save");
  sandbox.publish(INN);
  await tab.reload();
  assert.deepEqual(await tab.latest(), AFTER_A_DRINK);
});

pageTest("a copy of a page shares its game, and a namesake does not", async (sandbox) => {
  const tab = await haveADrink(sandbox);
  const copy = await sandbox.open(sandbox.publish(INN, "copy.html"));
  assert.deepEqual(await copy.latest(), AFTER_A_DRINK);
  const source = '# title: The Inn\n# author: A. Keeper\nBLOK main\n say input("Eh?")\nEND';
  const namesake = await sandbox.open(sandbox.publish(source, "other.html"));
  assert.deepEqual([await namesake.latest(), await namesake.notices()], [["Eh?"], ""]);
  await namesake.type("Nothing");
  await tab.reload();
  assert.deepEqual(await tab.latest(), AFTER_A_DRINK);
});

pageTest("a save goes to the terminal, and comes back", async (sandbox) => {
  const tab = await haveADrink(sandbox);
  await downloadSave(tab, sandbox.path("out.ron"));
  const play = ["play", "story.bloks", "--plain", "--load-file", "out.ron"];
  const run = sandbox.bloks(play, "1\n/savefile back.ron\n");
  assert.match(run.stdout, /2 coins[^]*1 coins/);
  assert.doesNotMatch(run.stderr, /changed/);
  await upload(tab, sandbox.path("back.ron"));
  assert.deepEqual(await tab.latest(), ["Buy a drink", "Wren, you have 1 coins."]);
  assert.doesNotMatch(await tab.notices(), /changed/);
  await tab.press("Undo");
  assert.deepEqual(await tab.latest(), AFTER_A_DRINK);
});

pageTest("a file that is no save of this story changes nothing", async (sandbox) => {
  const tab = await haveADrink(sandbox);
  await upload(tab, sandbox.path("story.html"));
  assert.match(await tab.notices(), /"story.html" cannot be used: it is damaged/);
  sandbox.bloks(["play", "toll-bridge"], "bridge\n/savefile toll.ron\n");
  await upload(tab, sandbox.path("toll.ron"));
  assert.match(await tab.notices(), /another story, "The Toll"/);
  assert.deepEqual(await tab.latest(), AFTER_A_DRINK);
});

pageTest("two tabs lose no game", async (sandbox) => {
  sandbox.publish(INN);
  const address = `${await sandbox.serve()}/story.html`;
  const second = await sandbox.open(address);
  await haveADrink(sandbox, address);
  // Tabs in different processes see each other's storage a moment later.
  await second.page.waitForFunction(() => Object.values(localStorage).join().includes("2 coins"));
  await second.type("Ash");
  assert.match(await second.notices(), /Another window was playing/);
  await second.press("Load previous");
  assert.deepEqual(await second.latest(), AFTER_A_DRINK);
  await second.press("Load previous");
  assert.deepEqual(await second.latest(), ["Ash", "Ash, you have 3 coins."]);
});

pageTest("where storage is refused, the page says so and plays on", async (sandbox) => {
  sandbox.publish(INN);
  const frame = '<link rel="icon" href="data:,"><iframe sandbox="allow-scripts" src="story.html">';
  fs.writeFileSync(sandbox.path("frame.html"), frame);
  const page = await sandbox.context.newPage();
  await page.goto(`${await sandbox.serve()}/frame.html`);
  const story = page.frameLocator("iframe");
  await story.getByText("lets the page store nothing").waitFor();
  await story.getByRole("textbox").fill("Wren");
  await page.keyboard.press("Enter");
  await story.getByRole("button", { name: "Buy a drink" }).click();
  assert.deepEqual(await story.locator("#latest > *").allTextContents(), AFTER_A_DRINK);
});

pageTest("where storage is full, the page says so and keeps the older save", async (sandbox) => {
  const tab = await haveADrink(sandbox);
  await tab.page.evaluate(() => {
    for (let size = 2 ** 23; size >= 1; size /= 2) {
      try {
        localStorage.filler = (localStorage.filler ?? "") + "x".repeat(size);
      } catch {
        // A smaller piece may still fit.
      }
    }
  });
  await tab.press("Buy a drink");
  assert.match(await tab.notices(), /storage is full/);
  await tab.press("Buy a drink");
  await downloadSave(tab, sandbox.path("rescued.ron"));
  await tab.reload();
  assert.deepEqual(await tab.latest(), AFTER_A_DRINK);
  await upload(tab, sandbox.path("rescued.ron"));
  assert.match((await tab.latest())[1], /0 coins/);
});
