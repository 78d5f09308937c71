// The bar's buttons, the menu, the text box and the keys.

/** @import { Game } from "./game.js" */
/** @import { Paragraph } from "./types.js" */
import { askFirst, byId, canBeUsed, download, isInDialog, onSend, part } from "./dom.js";
import { markOption } from "./prompt.js";
import { closeAndAct, openSaves } from "./saves.js";
import { paragraphElement } from "./text.js";

/**
 * The button that each key presses. They are the terminal's keys, which a story may mention.
 * @type {Record<string, string | undefined>}
 */
const SHORTCUTS = {
  "Ctrl+u": "undo",
  "Ctrl+y": "redo",
  "Ctrl+s": "open-saves",
  "Ctrl+o": "open-saves",
  "Ctrl+b": "open-stats",
  F1: "open-menu",
};

/**
 * @param {Game} game
 * @param {string} stem What the name of a downloaded file starts with.
 */
export function wireTools(game, stem) {
  const restart = () => closeAndAct(game, (player) => player.restart());
  const tools = {
    undo: () => game.act((player) => player.undo()),
    redo: () => game.act((player) => player.redo()),
    restart: () => askFirst("Start the story again?", "Restart", restart),
    transcript: () => download(`${stem}-transcript.txt`, game.player.transcript()),
    "open-saves": () => openSaves(game),
    "open-stats": () => openStats(game),
    "open-menu": () => {
      part("progress").textContent = game.player.progress();
      byId("menu", HTMLDialogElement).showModal();
    },
  };
  for (const [id, use] of Object.entries(tools)) {
    part(id).onclick = () => canBeUsed(part(id)) && use();
  }
  onSend("send", () => submitLine(game));
  for (const close of document.querySelectorAll(".close")) {
    close.addEventListener("click", () => close.closest("dialog")?.close());
  }
  addEventListener("keydown", (event) => {
    if (!isInDialog() && takeKey(game, event)) event.preventDefault();
  });
}

/** @param {Game} game */
function openStats(game) {
  /** @type {Paragraph[]} */
  const paragraphs = JSON.parse(game.player.stats());
  part("stats-text").replaceChildren(...paragraphs.map(paragraphElement));
  byId("stats", HTMLDialogElement).showModal();
}

/** @param {Game} game */
function submitLine(game) {
  const box = byId("answer", HTMLInputElement);
  const line = box.value;
  box.value = "";
  game.act((player) => {
    const tool = player.enter(line);
    if (tool !== undefined) part(tool).click();
  });
}

/**
 * Tells whether the key was used.
 * @param {Game} game
 * @param {KeyboardEvent} event
 */
function takeKey(game, event) {
  if (event.altKey || event.metaKey) return false;
  // A held Enter must not answer one question after another.
  if (event.key === "Enter" && event.repeat) return true;
  const tool = SHORTCUTS[(event.ctrlKey ? "Ctrl+" : "") + event.key];
  if (tool !== undefined) {
    part(tool).click();
    return true;
  }
  if (event.ctrlKey) return false;
  const isAtPause = part("prompt").dataset.kind === "waiting" && event.target === part("prompt");
  if (isAtPause && event.key === "Enter") {
    game.act((player) => player.stopWaiting());
    return true;
  }
  return markOption(event.key);
}
