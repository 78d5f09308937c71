// Measures the time from opening a page to its first text: `node tests/first-text.js [STORY]`.

import { Sandbox, launchChromium } from "./harness.js";

const RUNS = 11;

const times = [];
for (let run = 0; run < RUNS; run++) {
  // A new browser has nothing compiled or cached.
  const browser = await launchChromium();
  const sandbox = new Sandbox(await browser.newContext());
  const address = sandbox.export(process.argv[2] ?? "word-for-word");
  await sandbox.context.addInitScript(() => {
    new MutationObserver((_changes, observer) => {
      if (!document.getElementById("latest")?.hasChildNodes()) return;
      observer.disconnect();
      // A timer that is set in a frame runs once that frame has been drawn.
      requestAnimationFrame(() => setTimeout(() => console.log(performance.now())));
    }).observe(document, { childList: true, subtree: true });
  });
  const page = await sandbox.context.newPage();
  const logged = page.waitForEvent("console");
  await page.goto(address);
  times.push(Math.round(Number((await logged).text())));
  await sandbox.close();
  await browser.close();
}
times.sort((one, other) => one - other);
console.log(`median ${times[(RUNS - 1) / 2]} ms, from ${times[0]} to ${times.at(-1)}`);
