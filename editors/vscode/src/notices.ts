// A step of packaging: gathers the licences that must travel with the bundled code.

import { execSync } from "node:child_process";
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";

function noticeOf(folder: string): string {
  const licence = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  if (licence === undefined) {
    throw new Error(`${folder} has no licence file`);
  }
  return `${basename(folder)}\n\n${readFileSync(join(folder, licence), "utf8")}`;
}

const listing = execSync("npm ls --omit=dev --all --parseable", { encoding: "utf8" });
// The first line is the extension itself.
const folders = listing.trim().split(/\r?\n/).slice(1);
writeFileSync("dist/NOTICES.txt", folders.map(noticeOf).join("\n\n"));
copyFileSync("../../LICENSE", "LICENSE");
