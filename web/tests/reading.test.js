// The page as a reader meets it.

/** @import { Tab } from "./harness.js" */
import assert from "node:assert/strict";
import axe from "axe-core";
import { INN, pageTest } from "./setup.js";

const PHONE = { viewport: { width: 360, height: 640 }, hasTouch: true, isMobile: true };

/** @param {Tab} tab */
async function assertAccessible({ page }) {
  await page.evaluate(axe.source);
  /** @type {axe.AxeResults} */
  const { violations } = await page.evaluate("axe.run({ preload: false })");
  const found = violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
  assert.deepEqual(found, []);
  const overflowing = await page.evaluate(() => {
    const boxes = [...document.querySelectorAll("html, dialog")];
    return boxes.filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.tagName);
  });
  assert.deepEqual(overflowing, []);
}

for (const colorScheme of /** @type {const} */ (["light", "dark"])) {
  for (const [width, device] of Object.entries({ phone: PHONE, desktop: {} })) {
    const name = `axe-core finds nothing, and nothing overflows: ${width}, ${colorScheme}`;
    /** @type {Parameters<typeof pageTest>[1]} */
    const body = async (sandbox) => {
      const tab = await sandbox.open(sandbox.publish(INN));
      await assertAccessible(tab);
      await tab.type("W".repeat(100));
      const steps = [["Buy"], ["Stats"], ["Close", "Saves"], ["Close", "Menu"], ["Restart"]];
      steps.push(["Cancel", "Close", "Ask the way"], ["north"], ["Undo"]);
      for (const buttons of steps) {
        await tab.press(...buttons);
        await assertAccessible(tab);
      }
    };
    pageTest(name, body, { ...device, colorScheme });
  }
}

pageTest("a game can be played from the keyboard alone", async (sandbox) => {
  const tab = await sandbox.open(sandbox.publish(INN));
  /** @param {string[]} keys */
  const press = async (...keys) => {
    for (const key of keys) await tab.page.keyboard.press(key);
    await tab.settle();
    return (await tab.latest()).join(" / ");
  };
  await tab.page.keyboard.type("Wren");
  assert.match(await press("Enter", "Enter"), /3 coins/);
  assert.match(await press("ArrowDown", "Enter", "Enter"), /2 coins/);
  assert.match(await press("Tab", "Enter"), /1 coins/);
  assert.match(await press("Control+u"), /2 coins/);
  assert.match(await press("Control+y", "F1", "Escape"), /1 coins/);
  assert.match(await press("2", "Enter"), /The road goes/);
  assert.match(await press("Tab", "Enter"), /The hills/);
  assert.match(await press("Tab", "Enter"), /What name/);
});

pageTest("it has the terminal's help, marks, status line and stats", async (sandbox) => {
  const tab = await sandbox.open(sandbox.publish(INN));
  assert.deepEqual(
    [await tab.texts("h2.heading"), await tab.texts("em")],
    [["The door"], ["very"]],
  );
  await tab.type("Wren");
  await tab.page.getByRole("button", { name: "Buy a drink" }).dblclick();
  assert.deepEqual(await tab.texts(".remark"), ["picked before", "locked"]);
  assert.deepEqual(await tab.texts("#status"), ["Coins: 2"]);
  await tab.press("Stats");
  assert.deepEqual(await tab.texts("#stats-text"), ["Your purse holds 2."]);
  await tab.press("Close", "Ask the way");
  assert.deepEqual(await tab.texts(".suggestion"), ["north", "south"]);
  await tab.type("Go South!");
  assert.deepEqual(await tab.page.getByRole("log").locator("p").allTextContents(), [
    "south",
    "The sea",
  ]);
});

pageTest(
  "new text starts in sight, and the bar leaves the reader's place alone",
  async (sandbox) => {
    const source =
      'BLOK main\n repeat 3 times\n repeat 60 times\n say "Words."\n end\n say input()\n end\nEND';
    const tab = await sandbox.open(sandbox.publish(source));
    await tab.type("on");
    const top = async () => (await tab.page.getByRole("log").boundingBox())?.y ?? NaN;
    const start = await top();
    assert.ok(start > 44 && start < 150, `it starts at ${start}`);
    await tab.press("Menu", "Close");
    await tab.page.keyboard.press("Shift+Tab");
    assert.equal(await top(), start);
  },
  PHONE,
);

pageTest("the looks that a reader picks are remembered", async (sandbox) => {
  const tab = await sandbox.open(sandbox.publish(INN));
  const looks = () =>
    tab.page.locator("main").evaluate((main) => {
      const { color, fontSize } = getComputedStyle(main);
      return { color, size: parseFloat(fontSize) };
    });
  const before = await looks();
  await tab.press("Menu");
  await tab.page.getByLabel("Colours").selectOption("Dark");
  await tab.page.getByLabel("Text size").selectOption("Largest");
  await tab.reload();
  const after = await looks();
  assert.ok(after.color !== before.color && after.size > before.size);
});

pageTest("paragraphs and options take their own direction", async (sandbox) => {
  const source = `BLOK main
    say "שלום."
    say "Hello."
    choose
      option "مرحبا"
      option "Goodbye"
    end
  END`;
  const { page } = await sandbox.open(sandbox.publish(source));
  const directions = await page
    .locator("#latest > *, .option")
    .evaluateAll((all) => all.map((element) => getComputedStyle(element).direction));
  assert.deepEqual(directions, ["rtl", "ltr", "rtl", "ltr"]);
});

pageTest("markup in a story, a title, an answer or a save stays text", async (sandbox) => {
  const markup = "</script></title><!--<script><marquee>&amp;'";
  const source = `# title: ${markup}"{{story}}
    # author: "${markup}
    # description: "${markup}
    BLOK main
      status "${markup}"
      say "${markup}"
      say input()
      choose
        option "${markup}"
          ending "${markup}"
      end
    END`;
  const tab = await sandbox.open(sandbox.publish(source));
  assert.equal(await tab.page.title(), `${markup}"{{story}}`);
  await tab.type(`/save ${markup}`);
  await tab.type(markup);
  await tab.reload();
  await tab.press(markup, "Saves");
  for (const selector of ["#status", ".said", ".answer", ".ending", "bdi", "#save-list b"]) {
    assert.deepEqual(new Set(await tab.texts(selector)), new Set([markup]), selector);
  }
  assert.equal(await tab.page.locator("marquee").count(), 0);
});

pageTest("the policy refuses markup that a script would add", async (sandbox) => {
  const { page } = await sandbox.open(sandbox.publish(INN));
  const adding = page.evaluate(() => (document.body.innerHTML = "<b>bold</b>"));
  await assert.rejects(adding, /TrustedHTML/);
  sandbox.faults = sandbox.faults.filter((fault) => !fault.includes("TrustedHTML"));
});

for (const [name, command] of Object.entries({ silent: "set n to 1", talkative: 'say "Again."' })) {
  pageTest(`a ${name} endless loop can be stopped and undone`, async (sandbox) => {
    const source = `BLOK main\n say input("Go?")\n repeat while 1\n ${command}\n end\nEND`;
    const tab = await sandbox.open(sandbox.publish(source));
    await tab.page.keyboard.type("yes\n");
    await tab.press("Stop the story");
    assert.match((await tab.texts(".problem"))[0], /you stopped the story/);
    assert.ok((await tab.latest()).length <= 4000);
    await tab.press("Undo");
    assert.deepEqual(await tab.latest(), ["Go?"]);
  });
}
