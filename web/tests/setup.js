// One browser for each file of tests, and one sandbox for each test.

import { after, test } from "node:test";
import { Sandbox, launchChromium } from "./harness.js";

const browser = await launchChromium();
after(() => browser.close());

/**
 * @param {string} name
 * @param {(sandbox: Sandbox) => Promise<void>} body
 * @param {import("playwright-core").BrowserContextOptions} device
 */
export function pageTest(name, body, device = {}) {
  test(name, async () => {
    const sandbox = new Sandbox(await browser.newContext({ reducedMotion: "reduce", ...device }));
    try {
      await body(sandbox);
    } finally {
      await sandbox.close();
    }
  });
}

/** A story with a little of everything. */
export const INN = `# title: The Inn
# author: A. Keeper
# stats: purse
BLOK main
  set coins to 3
  heading "The door"
  | The innkeeper looks up from his book. The fire is *very* low.
  | "What name shall I write?"
  set name to input()
  go to bar
END

BLOK bar
  | {name}, you have {coins} coins.
  choose
    option "Buy a drink" needs coins > 0
      set coins to coins - 1
    option "Take the best room" needs coins > 9
      ending "Rested"
    option "Ask the way"
      | The road goes north or south.
      set way to input()
      if way is "north"
        ending "The hills"
      else if way is "south"
        ending "The sea"
      end
  end
  go to bar
END

BLOK purse
  status "Coins: " + coins
  | Your purse holds {coins}.
END
`;
