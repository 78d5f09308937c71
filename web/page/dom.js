// Finding and making elements. Text only ever enters the page as text, never as markup.

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 */
export function byId(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no ${id}`);
  return found;
}

/** @param {string} id */
export function part(id) {
  return byId(id, HTMLElement);
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 */
export function make(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/**
 * @param {string} label
 * @param {() => void} onclick
 */
export function button(label, onclick) {
  return make("button", { onclick }, label);
}

/**
 * Handles a form's button, which Enter in its text box clicks too. The form is never submitted,
 * since a host that shows the page in a frame may forbid that.
 * @param {string} id
 * @param {() => void} send
 */
export function onSend(id, send) {
  part(id).onclick = (click) => {
    click.preventDefault();
    send();
  };
}

/**
 * Unlike `disabled`, this leaves a button the focus that it may have.
 * @param {HTMLElement} control
 * @param {boolean} isEnabled
 */
export function setEnabled(control, isEnabled) {
  control.setAttribute("aria-disabled", String(!isEnabled));
}

/** @param {Element} control */
export function canBeUsed(control) {
  return control.getAttribute("aria-disabled") !== "true";
}

export function isInDialog() {
  return document.querySelector("dialog[open]") !== null;
}

export function closeDialogs() {
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
}

/**
 * Asks a question, and calls `proceed` if the answer is yes.
 * @param {string} question
 * @param {string} yes
 * @param {() => void} proceed
 */
export function askFirst(question, yes, proceed) {
  const dialog = byId("confirm", HTMLDialogElement);
  part("confirm-question").textContent = question;
  part("confirm-yes").textContent = yes;
  part("confirm-yes").onclick = () => {
    dialog.close();
    proceed();
  };
  dialog.showModal();
}

/**
 * @param {string} name
 * @param {string} text
 */
export function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  make("a", { href, download: name }).click();
  // The browser may ask where to put the file before it reads it.
  setTimeout(() => URL.revokeObjectURL(href), 600_000);
}
