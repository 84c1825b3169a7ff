import { type Browser, type BrowserContextOptions, chromium, type Page } from "playwright-core";
import { afterAll, beforeAll, onTestFinished } from "vitest";
import { programPath } from "./programs.js";

export function launchChromium(args: string[] = []) {
  return chromium.launch({
    executablePath: programPath("chromium"),
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
      // No name but this machine's resolves, so no test can reach another host by mistake.
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
      ...args,
    ],
  });
}

/** One Chromium for a `describe` block that is declared with `needing("chromium")`. */
export function useChromium(args?: string[]) {
  let browser: Browser | undefined;
  beforeAll(async () => {
    browser = await launchChromium(args);
  });
  afterAll(() => browser?.close());
  return {
    /** A tab in a fresh profile, closed when the test ends. `page.context().newPage()` opens a second tab. */
    async page(options: BrowserContextOptions = {}) {
      const context = await browser.newContext({ locale: "en-GB", ...options });
      onTestFinished(() => context.close());
      return context.newPage();
    },
  };
}

/** Fills in and sends the login form. */
export async function logIn(page: Page, { username, password }: { username: string; password: string }) {
  await page.fill("[name=username]", username);
  await page.fill("[name=password]", password);
  await page.press("[name=password]", "Enter");
}

export function approve(page: Page) {
  return page.click("button[name=decision][value=approve]");
}
