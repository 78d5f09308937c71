// Unpacks the runtime and starts the game.

import { Player, initSync } from "../built/runtime.js";
import { Browser } from "./browser.js";
import { part } from "./dom.js";
import { Game, showFailure } from "./game.js";
import { wireSaves } from "./saves.js";
import { wireSettings } from "./settings.js";
import { wireTools } from "./tools.js";

const STORAGE_REFUSED =
  "This browser lets the page store nothing, so the game lasts only until you close it. " +
  "To keep it, download a save under Saves.";

/**
 * web/src/base85.rs describes the encoding.
 * @param {string} text
 */
function decodeBase85(text) {
  const digits = new TextEncoder().encode(text.replaceAll("~", "<"));
  const zero = "(".charCodeAt(0);
  const bytes = new DataView(new ArrayBuffer((digits.length / 5) * 4));
  for (let word = 0; word < digits.length / 5; word++) {
    let number = 0;
    for (let place = 0; place < 5; place++) number = number * 85 + digits[word * 5 + place] - zero;
    bytes.setUint32(word * 4, number);
  }
  return bytes.buffer;
}

async function loadRuntime() {
  const { textContent, dataset } = part("runtime");
  const packed = decodeBase85(textContent).slice(0, Number(dataset.bytes));
  const unpacked = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  initSync({ module: await WebAssembly.compile(await new Response(unpacked).arrayBuffer()) });
}

async function startPage() {
  const browser = new Browser();
  wireSettings(browser);
  await loadRuntime();
  /** @type {{title: string, paths: string[], texts: string[]}} */
  const { title, paths, texts } = JSON.parse(part("story").textContent);
  const address = location.pathname.replace(/\/index\.html$/, "/");
  const player = new Player(browser, address, title, paths, texts);
  if (browser.isStorageRefused) player.tell(STORAGE_REFUSED);
  const game = new Game(player);
  const stem = paths[0].replace(/\.[^.]*$/, "");
  wireSaves(game, stem);
  wireTools(game, stem);
  addEventListener("pagehide", () => game.act(() => player.prepareToLeave()));
}

// The game finds its own place in the text.
history.scrollRestoration = "manual";
addEventListener("error", ({ error }) => {
  // The runtime has run out of memory or of stack, and cannot be used again.
  if (error instanceof WebAssembly.RuntimeError || error instanceof RangeError) showFailure(error);
});
startPage().catch(showFailure);
