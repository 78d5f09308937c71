// Colours, text size and typeface. Each is an attribute of the root element, which the style reads.

/** @import { Browser } from "./browser.js" */
import { part } from "./dom.js";

/** @param {Browser} browser */
export function wireSettings(browser) {
  for (const select of part("settings").querySelectorAll("select")) {
    const key = `bloks-settings/${select.id}`;
    const stored = browser.read(key);
    for (const option of select.options) {
      if (option.value === stored) option.selected = true;
    }
    document.documentElement.dataset[select.id] = select.value;
    select.onchange = () => {
      document.documentElement.dataset[select.id] = select.value;
      browser.write(key, select.value);
    };
  }
}
