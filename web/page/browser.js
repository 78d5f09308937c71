// What the game is given: storage and a clock. web/runtime/src/browser.rs is the other side.

/** The browser's storage, unless its settings or a sandbox refuse it. */
function openStorage() {
  try {
    return window.localStorage ?? null;
  } catch {
    return null;
  }
}

export class Browser {
  #storage = openStorage();
  /**
   * This stands in for storage that is refused, so that saves last as long as the page.
   * @type {Map<string, string>}
   */
  #memory = new Map();

  get isStorageRefused() {
    return this.#storage === null;
  }

  keys() {
    return (this.#storage ? Object.keys(this.#storage) : [...this.#memory.keys()]).sort();
  }

  /** @param {string} key */
  read(key) {
    return this.#storage ? this.#storage.getItem(key) : this.#memory.get(key);
  }

  /**
   * Gives the reason if the text could not be kept.
   * @param {string} key
   * @param {string} text
   */
  write(key, text) {
    try {
      if (this.#storage) this.#storage.setItem(key, text);
      else this.#memory.set(key, text);
      return undefined;
    } catch (error) {
      const isFull = error instanceof DOMException && error.name === "QuotaExceededError";
      return isFull ? "this browser's storage is full" : "this browser refuses to store it";
    }
  }

  /** @param {string} key */
  remove(key) {
    this.#storage?.removeItem(key);
    this.#memory.delete(key);
  }

  now() {
    return new Date().toISOString().replace(/\.\d+/, "");
  }

  /** @param {string} moment */
  localTime(moment) {
    const date = new Date(moment);
    if (Number.isNaN(date.getTime())) return undefined;
    return date.toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
  }

  timeOfDay() {
    const date = new Date();
    return (date.getHours() * 60 + date.getMinutes()) * 60 + date.getSeconds();
  }

  freshSeed() {
    return crypto.getRandomValues(new BigUint64Array(1))[0];
  }
}
