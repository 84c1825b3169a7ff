import { beforeAll, describe, expect, it } from "vitest";
import { violations } from "../support/axe.js";
import { logIn, useChromium } from "../support/chromium.js";
import { needing } from "../support/programs.js";
import { operator } from "../support/server.js";
import { everyPage } from "./every-page.js";
import { useMailingServer } from "./mailbox.js";

describe("the account pages in Chromium", needing("chromium"), () => {
  const server = useMailingServer();
  const chromium = useChromium();
  let pages;
  beforeAll(async () => {
    pages = await everyPage(server);
  });

  it.each([
    { locale: "en-GB", colorScheme: "light", viewport: { width: 1280, height: 800 } },
    { locale: "de-DE", colorScheme: "dark", viewport: { width: 320, height: 640 } },
  ] as const)("pass axe and fit the screen: $locale, $colorScheme", { timeout: 120_000 }, async (options) => {
    const page = await chromium.page(options);
    async function check() {
      expect(await violations(page), page.url()).toEqual([]);
      expect(await page.getAttribute("html", "lang")).toBe(options.locale.slice(0, 2));
      expect(await page.evaluate("document.documentElement.scrollWidth"), page.url()).toBe(options.viewport.width);
    }
    async function checkEach(urls: Record<string, string>) {
      for (const url of Object.values(urls)) {
        await page.goto(url);
        await check();
      }
    }

    await checkEach(pages.anonymous);
    await page.goto(pages.anonymous.login);
    await logIn(page, { ...pages.user, password: "a guess" });
    await page.waitForSelector("[role=alert]");
    await check();
    await logIn(page, pages.user);
    await page.waitForURL(`${server.issuer}/`);
    await checkEach(pages.signedIn);
    await page.goto(pages.signedIn.account);
    await page.fill("[name=picture]", "not a picture");
    await page.press("[name=picture]", "Enter");
    await page.waitForSelector("[name=picture][aria-invalid]:focus");
    await check();
  });

  it("reset a forgotten password without JavaScript", async () => {
    const user = await server.addUser();
    const page = await chromium.page({ javaScriptEnabled: false });
    await page.goto(`${server.issuer}/login`);
    await page.getByRole("link", { name: "Forgot your password?" }).click();
    await page.getByLabel("User name or email").fill(user.email);
    await page.getByRole("button", { name: "Send the link" }).click();
    await page.getByText("Check your mail").waitFor();
    await page.goto(await server.lastLinkTo(user.email));
    expect(await page.getByLabel("Show the password").isVisible()).toBe(false);
    await page.getByLabel("New password").fill("a new password");
    await page.getByRole("button", { name: "Save and sign in" }).click();
    expect(await page.getByRole("status").textContent()).toContain("Your password is saved");
  });

  it("show a new password on request", async () => {
    const { sub } = await server.addUser();
    const page = await chromium.page();
    await page.goto((await server.core.builtIn.links.invite(operator, sub, { mail: false })).url);
    await page.getByLabel("Show the password").check();
    expect(await page.getAttribute("[name=password]", "type")).toBe("text");
  });
});
