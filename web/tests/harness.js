// Exports stories with the real binary, and reads them in Chromium as a player would.
// BLOKS_BINARY and CHROMIUM name the two programs, where they are not in the usual places.

/** @import { Page } from "playwright-core" */
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import http from "node:http";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

export const PROJECT = path.resolve(import.meta.dirname, "../..");
const BINARY = path.resolve(PROJECT, process.env.BLOKS_BINARY ?? "target/debug/bloks");

export function launchChromium() {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  const onPath = folders.map((folder) => path.join(folder, "chromium")).find(fs.existsSync);
  const executablePath = process.env.CHROMIUM ?? onPath;
  assert.ok(executablePath, "install chromium, or set CHROMIUM to its path");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/** A scratch folder with a home of its own, and a browser profile that has seen nothing. */
export class Sandbox {
  folder = fs.mkdtempSync(path.join(os.tmpdir(), "bloks-web-"));
  /**
   * Errors in any page, and requests for anything but a page.
   * @type {string[]}
   */
  faults = [];
  #server = http.createServer((request, response) => {
    const file = this.path((request.url ?? "").replace(/\/$/, "/index.html"));
    response.writeHead(200, { "content-type": "text/html" }).end(fs.readFileSync(file));
  });

  /** @param {import("playwright-core").BrowserContext} context */
  constructor(context) {
    this.context = context;
    context.on("weberror", (error) => this.faults.push(String(error.error())));
    context.on("console", (message) => {
      if (message.type() === "error") this.faults.push(message.text());
    });
    context.on("request", (request) => {
      if (!request.isNavigationRequest()) this.faults.push(`a request for ${request.url()}`);
    });
  }

  async close() {
    await this.context.close();
    this.#server.close();
    fs.rmSync(this.folder, { recursive: true });
    assert.deepEqual(this.faults, []);
  }

  /** @param {string} name */
  path(name) {
    return path.join(this.folder, name);
  }

  /** @param {string[]} commandLine */
  bloks(commandLine, input = "") {
    const env = { ...process.env, BLOKS_HOME: this.path("home") };
    const run = spawnSync(BINARY, commandLine, { cwd: this.folder, env, input, encoding: "utf8" });
    assert.ifError(run.error);
    return run;
  }

  /**
   * Exports a file or a bundled story, and gives the page's `file:` address.
   * @param {string} story
   */
  export(story, page = "story.html") {
    const run = this.bloks(["export", story, "--output", page]);
    assert.equal(run.status, 0, run.stderr);
    return pathToFileURL(this.path(page)).href;
  }

  /**
   * Writes `story.bloks`, and exports it.
   * @param {string} source
   */
  publish(source, page = "story.html") {
    fs.writeFileSync(this.path("story.bloks"), source);
    return this.export("story.bloks", page);
  }

  /** Serves the folder as a static host would, and gives its address. */
  async serve() {
    await new Promise((listening) => this.#server.listen(0, "127.0.0.1", () => listening(null)));
    const address = this.#server.address();
    assert.ok(address && typeof address === "object");
    return `http://127.0.0.1:${address.port}`;
  }

  /** @param {string} address */
  async open(address) {
    const tab = new Tab(await this.context.newPage());
    await tab.page.goto(address);
    await tab.settle();
    return tab;
  }
}

export class Tab {
  /** @param {Page} page */
  constructor(page) {
    this.page = page;
  }

  /** Waits for a question or an ending, skipping any pause, and tells which it is. */
  async settle() {
    const kind = await this.page.waitForFunction(() => {
      const now = document.getElementById("prompt")?.dataset.kind;
      const skip = document.querySelector("#choices button");
      if (now === "waiting" && skip instanceof HTMLElement) skip.click();
      return now !== "waiting" && now !== "running" && now;
    });
    return kind.jsonValue();
  }

  async reload() {
    await this.page.reload();
    await this.settle();
  }

  /**
   * Clicks buttons by their words, in turn. Where a dialog is open, they are that dialog's.
   * @param {string[]} names
   */
  async press(...names) {
    for (const name of names) {
      const dialogs = this.page.getByRole("dialog");
      const within = (await dialogs.count()) > 0 ? dialogs.last() : this.page;
      await within.getByRole("button", { name }).first().click();
      await this.settle();
    }
  }

  /** @param {string} line */
  async type(line) {
    await this.page.getByRole("textbox", { name: "Your answer" }).fill(line);
    await this.page.keyboard.press("Enter");
    await this.settle();
  }

  /** @param {string} selector */
  texts(selector) {
    return this.page.locator(selector).allTextContents();
  }

  /** The paragraphs since the latest answer, that one included. */
  latest() {
    return this.texts("#latest > *");
  }

  async notices() {
    return (await this.texts(".notice")).join("\n");
  }
}
