// Measures the time from opening a page to its first text: `node tests/first-text.js [STORY]`.

import { setTimeout as sleep } from "node:timers/promises";
import { Sandbox, launchChromium } from "./harness.js";

const RUNS = 11;
const STORY = process.argv[2] ?? "word-for-word";

/**
 * Opens the page in a new browser, which has nothing compiled or cached.
 * @param {number} delay How many milliseconds the browser gets to finish its own start.
 */
async function timeFirstText(delay) {
  const browser = await launchChromium();
  const sandbox = new Sandbox(await browser.newContext());
  const address = sandbox.export(STORY);
  await sandbox.context.addInitScript(() => {
    new MutationObserver((_changes, observer) => {
      if (!document.getElementById("latest")?.hasChildNodes()) return;
      observer.disconnect();
      // A timer that is set in a frame runs once that frame has been drawn.
      requestAnimationFrame(() => setTimeout(() => console.log(performance.now())));
    }).observe(document, { childList: true, subtree: true });
  });
  const page = await sandbox.context.newPage();
  await sleep(delay);
  const logged = page.waitForEvent("console");
  await page.goto(address);
  const time = Math.round(Number((await logged).text()));
  await sandbox.close();
  await browser.close();
  return time;
}

/**
 * @param {string} situation
 * @param {number} delay
 */
async function report(situation, delay) {
  const times = [];
  for (let run = 0; run < RUNS; run++) times.push(await timeFirstText(delay));
  times.sort((one, other) => one - other);
  const median = times[(RUNS - 1) / 2];
  console.log(`${situation}: median ${median} ms, from ${times[0]} to ${times.at(-1)}`);
}

await report("in a browser that has been open for two seconds", 2000);
await report("in a browser that is still starting", 0);
