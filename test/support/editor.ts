import { readFileSync } from "node:fs";
import { chromium } from "playwright-core";
import { afterAll, expect, onTestFinished, vi } from "vitest";
import { needProgram } from "./programs.js";
import { startLinkflow } from "./running.js";

export async function startEditor(line, folder) {
  const { output, child, ended } = startLinkflow(`edit ${line} --json`, folder);
  await vi.waitUntil(() => output.stdout.includes("\n"), { timeout: 30_000, interval: 20 });
  return Object.assign(new URL(JSON.parse(output.stdout).url), { stop: () => child.kill("SIGKILL") && ended });
}

/** Returns the function that opens the editor in Chromium at 1280×720. A script error, or a request to anywhere else, fails the test. */
export function editorOpener() {
  let browser = null;
  afterAll(async () => (await browser)?.close());
  return async (context, line, folder) => {
    const executablePath = needProgram(context, "chromium", "chromium-browser", "google-chrome");
    browser ??= chromium.launch({
      executablePath,
      args: ["--disable-gpu", "--disable-quic", "--disable-background-networking"],
    });
    const [url, session] = await Promise.all([
      startEditor(line, folder),
      (await browser).newContext({ viewport: { width: 1280, height: 720 } }),
    ]);
    const faults = [];
    session.on("weberror", (error) => faults.push(error.error().message));
    session.on(
      "request",
      (request) =>
        request.url().includes(url.host) || request.url().startsWith("data:") || faults.push(request.url()),
    );
    session.on("dialog", (dialog) => dialog.accept());
    session.setDefaultTimeout(90_000);
    onTestFinished(async () => {
      await session.close();
      expect(faults).toEqual([]);
    });
    const page = await session.newPage();
    await visit(page, url);
    return Object.assign(page, { server: url });
  };
}

export async function visit(page, url) {
  await page.goto(url.href);
  await page.locator(".graph-area").waitFor();
  await settled(page);
}

/** Waits until every answer has been drawn. */
export const settled = (page) =>
  page
    .waitForFunction(async () => {
      for (let frame = 0; frame < 2; frame++) await new Promise(requestAnimationFrame);
      return true;
    })
    .then(() => page.waitForFunction(() => !document.querySelector('[aria-busy="true"]')));

const then = async (page, action) => {
  await action;
  await settled(page);
};

export const button = (page, name) => page.getByRole("button", { name, exact: true });
export const click = (page, name) => then(page, button(page, name).click());
export const tab = (page, name) => then(page, page.getByRole("tab", { name }).click());
export const press = (page, key) => then(page, page.keyboard.press(key));
export const block = (page, name) => page.locator(`[data-block="${name}"]`);
export const pick = (page, name, modifiers) =>
  then(page, block(page, name).locator(".name").click({ modifiers }));
export const field = (page, key) => page.locator("aside").getByLabel(key, { exact: true });
export const port = (page, end) => page.locator(`[data-end="${end}"]`);
export const connect = (page, from, to) => then(page, port(page, from).dragTo(port(page, to)));
export const blockNames = (page) =>
  page.locator(".block").evaluateAll((all) => all.map(({ dataset }) => dataset.block));

export async function fill(page, fields) {
  for (const [key, value] of Object.entries(fields)) {
    const input = field(page, key);
    const isList = await input.evaluate(({ tagName }) => tagName === "SELECT");
    await then(page, isList ? input.selectOption(value) : input.fill(value).then(() => input.press("Enter")));
  }
}

/** Clicks just above the wire's arrow. */
export async function pickWire(page, to) {
  const { x, y, width } = await page.locator(`[data-wire="${to}"] .arrow`).boundingBox();
  await then(page, page.mouse.click(x + width / 2, y));
}

/** Drags a type from the palette to a spot on the canvas. */
export async function drop(page, type, [x, y], fields = {}) {
  await page.getByLabel("Search the palette").fill(type);
  const entry = page.getByLabel("Palette", { exact: true }).getByRole("button", { name: type, exact: true });
  await then(page, entry.dragTo(page.locator(".canvas"), { targetPosition: { x, y } }));
  await fill(page, fields);
}

export async function downloaded(page, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), button(page, name).click()]);
  return readFileSync(await download.path(), "utf8");
}

export async function run(page) {
  await tab(page, "Run");
  await button(page, "Start").click();
  await button(page, "Stop").waitFor();
  await button(page, "Start").waitFor();
  await settled(page);
  return JSON.parse(await downloaded(page, "Download the results"));
}
