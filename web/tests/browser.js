// What the tests and the benchmark share: Chromium, the installed programs, and a user's moves on the playground.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { after, afterEach, before } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

export const ROOT = resolve(import.meta.dirname, "../..");
export const PLAYGROUND = pathToFileURL(resolve(ROOT, process.env.GRAMKIT_PLAYGROUND ?? "dist/playground.html")).href;
const PROGRAMS = resolve(ROOT, process.env.GRAMKIT_BIN ?? "target/debug");

export const LAPTOP = { width: 1366, height: 768 };
export const PHONE = { width: 390, height: 844 };

export const read = (path) => readFileSync(resolve(ROOT, path), "utf8");

export function launch() {
  const installed = process.env.PATH.split(delimiter)
    .map((folder) => join(folder, "chromium"))
    .find(existsSync);
  const executablePath = process.env.CHROMIUM ?? installed;
  assert.ok(executablePath, "this needs `chromium` on PATH, or a browser's path in $CHROMIUM");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/** Runs one of the six programs in a new folder with these files. `written` has the files that are wanted back. */
export function run([program, ...words], files, stdin = "", wanted = []) {
  const cwd = mkdtempSync(join(tmpdir(), "gramkit-"));
  try {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
    const { status, stdout, stderr, error } = spawnSync(join(PROGRAMS, program), words, {
      cwd,
      input: stdin,
      encoding: "utf8",
      maxBuffer: 1 << 28,
    });
    // A program need not read its input.
    if (error && error.code !== "EPIPE") throw error;
    return { status, stdout, stderr, written: wanted.map((name) => readFileSync(join(cwd, name), "utf8")) };
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

/**
 * Gives the tests of a file one browser. The function that this returns opens a page with storage of its own. A test
 * fails if its page throws an error, breaks its own security policy, or asks for anything but itself.
 */
export function useBrowser() {
  let browser;
  const [contexts, faults] = [[], []];
  before(async () => (browser = await launch()));
  after(() => browser.close());
  afterEach(async () => {
    await Promise.all(contexts.splice(0).map((context) => context.close()));
    assert.deepEqual(faults.splice(0), []);
  });
  return async (address, { prepare, ...options } = {}) => {
    const context = await browser.newContext({ viewport: LAPTOP, ...options });
    contexts.push(context);
    context.setDefaultTimeout(60_000);
    context.on("weberror", (fault) => faults.push(String(fault.error().stack)));
    context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    context.on(
      "request",
      (request) => /^(blob|data):/.test(request.url()) || request.isNavigationRequest() || faults.push(request.url()),
    );
    if (prepare) await context.addInitScript(prepare);
    const page = await context.newPage();
    await page.goto(address);
    return page;
  };
}

/** Each move waits until the page has answered it. */
export class User {
  constructor(page) {
    this.page = page;
  }

  async settle() {
    await this.page.locator(".desk[aria-busy=false]").waitFor();
    return this;
  }

  editor(slot) {
    return this.page.locator(`[data-slot=${slot}] .cm-content`);
  }

  /** Replaces the text of an editor, and does not wait. */
  async paste(slot, text) {
    const folded = this.page.locator(`[data-slot=${slot}].folded .toggle`);
    if (await folded.count()) await folded.click();
    await this.editor(slot).press("ControlOrMeta+a");
    if (!text) return this.page.keyboard.press("Delete");
    await this.editor(slot).evaluate((element, text) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", text);
      element.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
    }, text);
  }

  async write(texts) {
    for (const [slot, text] of Object.entries(texts)) await this.paste(slot, text);
    await this.settle();
  }

  /** All of an editor's text, of which CodeMirror draws only a part. */
  async textOf(slot) {
    return (await this.download(this.page.locator(`[data-slot=${slot}]`).getByRole("button", { name: "Save" }))).text;
  }

  async tab(title) {
    await this.page.getByRole("tab", { name: new RegExp(`^${title}`) }).click();
    await this.settle();
  }

  async choose(name, label) {
    await this.page.getByRole("combobox", { name, exact: true }).selectOption({ label });
    await this.settle();
  }

  async example(label) {
    await this.choose("Examples", label);
  }

  async click(name) {
    await this.page.getByRole("button", { name, exact: true }).first().click();
    await this.settle();
  }

  async download(button) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), button.click()]);
    return { name: download.suggestedFilename(), text: readFileSync(await download.path(), "utf8") };
  }

  /** Drops files, given as texts or bytes by their names, and does not wait. */
  async drop(files, selector = "header") {
    const listed = Object.entries(files).map(([name, contents]) => [name, [...Buffer.from(contents)]]);
    await this.page.locator(selector).evaluate((element, listed) => {
      const dataTransfer = new DataTransfer();
      for (const [name, bytes] of listed) dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
      element.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    }, listed);
  }

  texts(selector) {
    return this.page.locator(selector).allTextContents();
  }

  async text(selector = ".content") {
    return (await this.texts(selector)).join("\n");
  }

  /** Waits for an element with this text. */
  sees(selector, hasText) {
    return this.page.locator(selector, { hasText }).first().waitFor();
  }
}

/** As `useBrowser`, but the function opens the playground and gives its user. */
export function usePlayground() {
  const open = useBrowser();
  return async ({ fragment = "", ...options } = {}) => new User(await open(PLAYGROUND + fragment, options)).settle();
}
