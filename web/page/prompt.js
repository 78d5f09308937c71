// What stands below the text: notices, and the question or the ending.

/** @import { Act, MenuOption, Prompt } from "./types.js" */
import { button, byId, canBeUsed, isInDialog, make, part, setEnabled } from "./dom.js";

/** How a notice names a game that was kept. A terminal's player types it; here it is a button. */
const LOAD_COMMAND = /\/load ((?:previous|backup|finished|replayed)(?: \d+)?)/;

/**
 * @param {string} notice
 * @param {Act} act
 */
export function showNotice(notice, act) {
  // Splitting puts the name of each kept game at an odd position.
  const pieces = notice.split(LOAD_COMMAND).map((piece, position) => {
    if (position % 2 === 0) return piece;
    return button(`Load ${piece}`, () => act((player) => player.loadNamed(piece)));
  });
  part("notices").append(make("p", { className: "notice" }, ...pieces));
}

/**
 * @param {Prompt} prompt
 * @param {Act} act
 */
export function showPrompt(prompt, act) {
  part("prompt").dataset.kind = prompt.kind;
  part("ask").hidden = prompt.kind !== "asking";
  part("choices").replaceChildren(...choicesFor(prompt, act));
}

/** Puts the focus where the player acts next, unless they are busy with the bar or a dialog. */
export function focusPrompt() {
  if (isInDialog() || part("bar").querySelector(":focus-visible")) return;
  const answer = byId("answer", HTMLInputElement);
  // On a phone, a keyboard that nobody asked for would cover the new text.
  const isTyping = document.activeElement === answer || matchMedia("(pointer: fine)").matches;
  // No option has the focus, so that Space scrolls and a second Enter picks nothing.
  const next = isTyping && !part("ask").hidden ? answer : part("prompt");
  next.focus({ preventScroll: true });
}

/**
 * @param {Prompt} prompt
 * @param {Act} act
 * @returns {HTMLElement[]}
 */
function choicesFor(prompt, act) {
  /**
   * @param {string} label
   * @param {Parameters<Act>[0]} action
   */
  const actionButton = (label, action) => button(label, () => act(action));
  switch (prompt.kind) {
    case "running": {
      const stop = actionButton("Stop the story", (player) => player.interrupt());
      return [make("div", { className: "row centred late" }, stop)];
    }
    case "waiting": {
      const skip = actionButton("Skip the pause", (player) => player.stopWaiting());
      return [make("div", { className: "row centred late" }, skip)];
    }
    case "asking": {
      const suggestions = prompt.suggestions.map((text) => {
        const suggestion = actionButton(text, (player) => player.answer(text));
        return Object.assign(suggestion, { className: "suggestion", dir: "auto", lang: "" });
      });
      return suggestions.length > 0 ? [make("div", { className: "row" }, ...suggestions)] : [];
    }
    case "choosing":
      return [menuList(prompt.options, (position) => act((player) => player.choose(position)))];
    case "recovering": {
      const ways = prompt.ways.map((label, position) => ({ label, position, wasPicked: false }));
      return [
        make("p", { role: "alert" }, prompt.explanation),
        menuList(ways, (position) => act((player) => player.recover(position))),
      ];
    }
    case "ended": {
      const names = prompt.found.flatMap((name, position) => [
        position === 0 ? "\n" : " · ",
        make("bdi", { lang: "" }, name),
      ]);
      const again = actionButton("Play again", (player) => player.restart());
      again.className = "main";
      const undo = actionButton("Undo", (player) => player.undo());
      return [
        make("p", { className: "aside centred" }, prompt.tally ?? "The story has ended.", ...names),
        make("div", { className: "row centred" }, again, undo),
      ];
    }
  }
}

/**
 * @param {MenuOption[]} options
 * @param {(position: number) => void} pick
 */
function menuList(options, pick) {
  const list = make("ol", {});
  for (const { label, position, wasPicked } of options) {
    const option = make(
      "button",
      { className: "option", dir: "auto" },
      make("span", { className: "number" }, position === null ? "" : String(position + 1)),
      make("span", { className: "label", lang: "" }, label),
    );
    // The words of a remark are English, and must not set the direction of the label.
    const remark = position === null ? "locked" : wasPicked ? "picked before" : null;
    if (remark) option.append(make("span", { className: "remark", dir: "ltr" }, remark));
    setEnabled(option, position !== null);
    option.onclick = (click) => {
      // The second click of a double click would land on the next menu.
      if (position !== null && click.detail < 2) pick(position);
    };
    list.append(make("li", {}, option));
  }
  return list;
}

/**
 * Marks an option for an arrow or a digit, and tells whether it did.
 * @param {string} key
 */
export function markOption(key) {
  const options = [...part("choices").querySelectorAll("button.option")].filter(canBeUsed);
  const marked = options.findIndex((option) => option === document.activeElement);
  let next = -1;
  if (/^\d$/.test(key)) {
    // In a long menu, 1 and then 2 mark the twelfth.
    const longer = (marked + 1) * 10 + Number(key);
    next = (longer <= options.length ? longer : Number(key)) - 1;
  } else if (key === "ArrowUp") {
    next = marked - 1;
  } else if (key === "ArrowDown" && (marked >= 0 || isPromptInSight())) {
    next = marked + 1;
  }
  const option = options[next];
  if (option instanceof HTMLElement) option.focus();
  return option !== undefined;
}

function isPromptInSight() {
  return part("prompt").getBoundingClientRect().top < window.innerHeight;
}
