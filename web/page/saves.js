// The dialog of saves: by name in the browser, and as files.

/** @import { Game } from "./game.js" */
/** @import { Act, ListedSave } from "./types.js" */
import { askFirst, button, byId, closeDialogs, download, make, onSend, part } from "./dom.js";

/** The game refuses a larger save, so there is no use in reading more than this of a file. */
const SAVE_BYTES = 64 * 2 ** 20;

/**
 * Closes the dialogs first, so that the player sees what comes of the action.
 * @param {Game} game
 * @param {Parameters<Act>[0]} action
 */
export function closeAndAct(game, action) {
  closeDialogs();
  game.act(action);
}

/** @param {Game} game */
export function openSaves(game) {
  listSaves(game);
  byId("save-name", HTMLInputElement).value = "";
  byId("saves", HTMLDialogElement).showModal();
  if (matchMedia("(pointer: fine)").matches) part("save-name").focus();
}

/** @param {Game} game */
function listSaves(game) {
  /** @type {ListedSave[]} */
  const saves = JSON.parse(game.player.saves());
  part("save-list").replaceChildren(...saves.map((save) => saveRow(game, save)));
}

/**
 * @param {Game} game
 * @param {ListedSave} save
 */
function saveRow(game, { name, file, isNamed, description, preview }) {
  const load = button("Load", () => closeAndAct(game, (player) => player.load(name, file)));
  load.ariaLabel = `Load ${name}`;
  const remove = button("Delete", () =>
    askFirst(`Delete the save "${name}" for good?`, "Delete", () => {
      game.act((player) => player.delete(name, file));
      listSaves(game);
      part("download").focus();
    }),
  );
  remove.ariaLabel = `Delete ${name}`;
  const words = make(
    "div",
    {},
    make("p", {}, make(isNamed ? "b" : "i", { dir: "auto" }, name)),
    make("p", { className: "aside" }, description),
    make("p", { className: "aside preview", dir: "auto", lang: "" }, preview),
  );
  return make("li", {}, words, load, remove);
}

/**
 * @param {Game} game
 * @param {string} stem What the name of a downloaded file starts with.
 */
export function wireSaves(game, stem) {
  onSend("save", () => {
    const name = byId("save-name", HTMLInputElement).value;
    const save = () => closeAndAct(game, (player) => player.save(name));
    if (game.player.hasSave(name)) askFirst("Replace the save of that name?", "Replace", save);
    else save();
  });
  part("download").onclick = () =>
    closeAndAct(game, (player) => {
      const text = player.saveText();
      if (text !== undefined) download(`${stem}-save.ron`, text);
    });
  const picker = byId("upload-file", HTMLInputElement);
  part("upload").onclick = () => picker.click();
  picker.onchange = async () => {
    const file = picker.files?.[0];
    if (file) await uploadSave(game, file);
    // Otherwise, picking the same file again would be no change.
    picker.value = "";
  };
}

/**
 * @param {Game} game
 * @param {File} file
 */
async function uploadSave(game, file) {
  const text = await file
    .slice(0, SAVE_BYTES + 1)
    .text()
    .catch(() => null);
  closeAndAct(game, (player) => {
    if (text === null) player.tell(`The file "${file.name}" could not be read.`);
    else player.loadText(file.name, text);
  });
}
