// The story's text. The current turn has an element of its own, which screen readers announce.

/** @import { Paragraph, View } from "./types.js" */
import { make, part } from "./dom.js";

/**
 * The paragraphs in the page by their index in the transcript, in order.
 * @type {Map<number, HTMLElement>}
 */
const shownParagraphs = new Map();

/** @param {Paragraph} paragraph */
export function paragraphElement({ kind, spans }) {
  const isHeading = kind === "heading" && spans.some((span) => span.text.trim() !== "");
  const element = make(isHeading ? "h2" : "p", { className: kind, dir: "auto" });
  for (const { text, italic, strong } of spans) {
    const inner = italic ? make("em", {}, text) : text;
    if (text !== "") element.append(strong ? make("strong", {}, inner) : inner);
  }
  return element;
}

/** @param {View} view */
export function showText({ first, from, paragraphs, turnStart }) {
  const [earlier, latest] = [part("earlier"), part("latest")];
  for (const [index, element] of shownParagraphs) {
    if (index < first || index >= from) {
      element.remove();
      shownParagraphs.delete(index);
    } else if (index < turnStart && element.parentNode === latest) {
      earlier.append(element);
    }
  }
  for (const [offset, paragraph] of paragraphs.entries()) {
    const element = paragraphElement(paragraph);
    shownParagraphs.set(from + offset, element);
    (from + offset < turnStart ? earlier : latest).append(element);
  }
  part("cut").hidden = first === 0;
}

/**
 * Brings the start of the current turn to the top, or as near as the end of the page allows.
 * @param {ScrollBehavior} behavior
 */
export function scrollToTurn(behavior) {
  const isOpening = !part("earlier").hasChildNodes();
  (isOpening ? document.body : part("latest")).scrollIntoView({ behavior });
}
