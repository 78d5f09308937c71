// Runs the game in slices between the browser's own work, and keeps the page in step with it.

/** @import { Player } from "../built/runtime.js" */
/** @import { Act, View } from "./types.js" */
import { closeDialogs, make, part, setEnabled } from "./dom.js";
import { focusPrompt, showNotice, showPrompt } from "./prompt.js";
import { scrollToTurn, showText } from "./text.js";

/** The story runs for this many milliseconds at a time, which a click can wait for unnoticed. */
const SLICE = 25;
/** While the story runs on, its text is laid out at most this often, since that costs more. */
const REDRAW_GAP = 250;

export class Game {
  #player;
  #timer = 0;
  #drawnAt = -Infinity;
  /** The prompt that is in the page, as JSON. */
  #prompt = "";
  /** Whether new text scrolls the page. It stops when the reader scrolls, until they act again. */
  #isFollowing = true;
  /** @type {ScrollBehavior} */
  #scrolling = "instant";

  /** @param {Player} player */
  constructor(player) {
    this.#player = player;
    for (const gesture of ["wheel", "touchmove"]) {
      addEventListener(gesture, () => (this.#isFollowing = false), { passive: true });
    }
    this.#run();
  }

  /** For looking at the game. Whatever changes it goes through `act`. */
  get player() {
    return this.#player;
  }

  /** @type {Act} */
  act = (action) => {
    part("notices").replaceChildren();
    this.#isFollowing = true;
    this.#drawnAt = -Infinity;
    const isCalm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    this.#scrolling = isCalm ? "instant" : "smooth";
    action(this.#player);
    this.#run();
  };

  #run() {
    clearTimeout(this.#timer);
    const start = performance.now();
    let isRunning = this.#player.advance();
    while (isRunning && performance.now() - start < SLICE) isRunning = this.#player.advance();
    if (!isRunning || start - this.#drawnAt > REDRAW_GAP) this.#draw();
    if (isRunning) this.#timer = window.setTimeout(() => this.#run());
  }

  #draw() {
    /** @type {View} */
    const view = JSON.parse(this.#player.view());
    const { prompt } = view;
    const hasNewText = view.paragraphs.length > 0;
    showText(view);
    showBar(view);
    for (const notice of view.notices) showNotice(notice, this.act);
    // A prompt that is left alone keeps its focus, and can be clicked while the story runs.
    if (this.#prompt !== JSON.stringify(prompt)) {
      this.#prompt = JSON.stringify(prompt);
      showPrompt(prompt, this.act);
      focusPrompt();
    } else if (hasNewText && prompt.kind !== "running") {
      focusPrompt();
    }
    if (hasNewText && this.#isFollowing) {
      scrollToTurn(this.#scrolling);
    } else if (view.notices.length > 0) {
      part("notices").scrollIntoView({ block: "nearest" });
    }
    if (prompt.kind === "waiting") {
      this.#timer = window.setTimeout(() => {
        this.#player.stopWaiting();
        this.#run();
      }, prompt.milliseconds);
    }
    this.#drawnAt = performance.now();
  }
}

/** @param {View} view */
function showBar({ status, prompt, canUndo, canRedo, hasStats }) {
  // Setting the same text again would have it announced again.
  if (part("status").textContent !== status) part("status").textContent = status;
  // Until a lost game is recovered, the page does nothing that could replace its save.
  const isPlaying = prompt.kind !== "recovering";
  setEnabled(part("undo"), isPlaying && canUndo);
  setEnabled(part("redo"), isPlaying && canRedo);
  setEnabled(part("open-stats"), isPlaying && hasStats);
  setEnabled(part("open-saves"), isPlaying);
  setEnabled(part("restart"), isPlaying);
  part("open-stats").hidden = !hasStats;
}

/** @param {unknown} error */
export function showFailure(error) {
  closeDialogs();
  part("prompt").hidden = true;
  const message =
    `The story cannot go on (${error}). Reload the page to continue from the last question. ` +
    "If it never started, this browser may be too old for it.";
  part("notices").replaceChildren(make("p", { className: "notice" }, message));
}
