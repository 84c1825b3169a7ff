import { beforeAll, describe, expect, it } from "vitest";
import { USERS_LOCK } from "../../src/accounts/user-fields.js";
import { violations } from "../support/axe.js";
import { logIn, useChromium } from "../support/chromium.js";
import { needing } from "../support/programs.js";
import { useServer } from "../support/server.js";
import { everyRoute, furnish } from "./site.js";

const screens = [
  { locale: "en-GB", colorScheme: "light", viewport: { width: 1280, height: 800 } },
  { locale: "de-DE", colorScheme: "dark", viewport: { width: 320, height: 640 } },
] as const;

describe("In Chromium", needing("chromium"), () => {
  const chromium = useChromium();
  const server = useServer();
  let admin, site;

  beforeAll(async () => {
    admin = await server.addUser({ admin: true });
    site = await furnish(server, "Donaudampfschifffahrtsgesellschaftskapitän");
  });

  async function signedIn(options = {}) {
    const page = await chromium.page(options);
    await page.goto(`${server.issuer}/admin`);
    await logIn(page, admin);
    await page.waitForURL(`${server.issuer}/admin`);
    return page;
  }

  describe.each(screens)("$locale, $colorScheme, $viewport.width pixels wide", (screen) => {
    /** Collects what axe finds, what the content security policy blocks, and pages that scroll sideways. */
    async function inspecting() {
      const page = await signedIn(screen);
      const faults: string[] = [];
      page.on(
        "console",
        (message) => message.text().includes("Content Security Policy") && faults.push(message.text()),
      );
      const open = (path) => page.goto(path.startsWith("/") ? server.issuer + path : path);
      const inspect = async () => {
        await page.evaluate(`for (const fold of document.querySelectorAll("details")) fold.open = true`);
        const found = await violations(page);
        if (await page.evaluate("document.documentElement.scrollWidth > innerWidth")) found.push("scrolls sideways");
        faults.push(...found.map((fault) => `${page.url()}: ${fault}`));
      };
      const send = async (button = "main form button") => {
        await Promise.all([page.waitForEvent("load"), page.locator(button).first().click()]);
        await inspect();
      };
      return { page, faults, open, inspect, send };
    }

    it("every admin page is accessible", async () => {
      const { faults, open, inspect } = await inspecting();
      for (const { url } of everyRoute(server, site).filter(({ method }) => method === "GET")) {
        expect((await open(url)).status(), url).toBe(200);
        await inspect();
      }
      expect(faults).toEqual([]);
    }, 300_000);

    it("the answers to the admin forms are accessible", async () => {
      const { page, faults, open, send } = await inspecting();
      await open("/admin/oauthclients/preset?preset=mediawiki");
      await page.fill("[name=url]", "no address");
      await send();
      await page.fill("[name=url]", "https://wiki.example");
      await page.fill("[name=identifier]", `wiki-${screen.locale}`);
      await send();
      await open(`/admin/users/${site.user.sub}/edit`);
      await send("form[action$='/link'] button");
      await open("/admin/users/import");
      await page.setInputFiles("[name=file]", {
        name: "u.csv",
        mimeType: "text/csv",
        buffer: Buffer.from("user,mail\na,b"),
      });
      await send();
      expect(faults).toEqual([]);
    }, 180_000);

    it("the protocol's pages are accessible", async () => {
      const { page, faults, open, inspect, send } = await inspecting();
      const app = await server.addClient({ grantTypes: ["authorization_code", "device_code"] });
      for (const url of [app.authorizeUrl(), app.authorizeUrl({ client_id: "none" }), "/device?user_code=wrong"]) {
        await open(url);
        await inspect();
      }
      await page.fill("[name=user_code]", (await app.post("/oauth/device", { scope: "openid" })).body.user_code);
      await send();
      await send("[value=approve]");
      // Its script would leave the page at once.
      await page.route("**/assets/form-post.js*", (route) => route.fulfill({ contentType: "text/javascript" }));
      await open(app.authorizeUrl({ response_mode: "form_post" }));
      await send("[value=approve]");
      expect(await page.locator("form [name=code]").count()).toBe(1);
      await open("/oauth/logout");
      await inspect();
      await send();
      expect(faults).toEqual([]);
    }, 180_000);
  });

  it("shows one progress bar while an import runs, without JavaScript", async () => {
    const page = await signedIn({ javaScriptEnabled: false });
    await page.goto(`${server.issuer}/admin/users/import`);
    await page.setInputFiles("[name=file]", { name: "u.csv", mimeType: "text/csv", buffer: Buffer.from("user\nslow") });
    const bars = page.locator("progress:visible");
    // The import cannot write while this lock is held.
    await server.core.store.exclusively(USERS_LOCK, async () => {
      await page.click("[value=import]", { noWaitAfter: true });
      await expect.poll(() => page.locator("progress").count()).toBeGreaterThan(1);
      expect(await bars.count()).toBe(1);
    });
    await page.getByText("Imported. New users: 1").waitFor();
    expect(await bars.count()).toBe(0);
  });

  it("copies a new secret to the clipboard", async () => {
    const page = await signedIn({ permissions: ["clipboard-read", "clipboard-write"] });
    const app = await server.addClient({ grantTypes: ["client_credentials"] });
    await page.goto(`${server.issuer}/admin/oauthclients/${app.identifier}/rotate-secret`);
    await page.getByRole("button", { name: "Rotate the secret" }).click();
    await page.getByRole("button", { name: /Copy.*Client secret/ }).click();
    await page.getByText("Copied").waitFor();
    const secret = await page.evaluate<string>("navigator.clipboard.readText()");
    expect((await app.with({ secret }).clientCredentials()).status).toBe(200);
  });
});
