import { chromium } from "playwright-core";
import { expect, onTestFinished, vi } from "vitest";
import { needProgram } from "./programs.js";
import { startLinkflow } from "./running.js";

export async function startEditor(line, folder) {
  const { output } = startLinkflow(`edit ${line} --json`, folder);
  await vi.waitUntil(() => output.stdout.includes("\n"), { timeout: 30_000 });
  return new URL(JSON.parse(output.stdout).url);
}

/** The editor in Chromium at 1440×900. A script error, or a request to anywhere else, fails the test. */
export async function openEditor(context, line, folder) {
  const executablePath = needProgram(context, "chromium", "chromium-browser", "google-chrome");
  const browser = await chromium.launch({
    executablePath,
    args: ["--disable-gpu", "--disable-quic", "--disable-background-networking"],
  });
  const [url, page, faults] = [
    await startEditor(line, folder),
    await browser.newPage({ viewport: { width: 1440, height: 900 } }),
    [],
  ];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on(
    "request",
    (request) =>
      request.url().includes(url.host) || request.url().startsWith("data:") || faults.push(request.url()),
  );
  onTestFinished(async () => {
    await browser.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url.href);
  await page.locator(".react-flow").waitFor();
  return page;
}
