import { once } from "node:events";
import { createServer } from "node:http";
import { getRequestListener } from "@hono/node-server";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { createSampleApp } from "../../examples/sample-app/app.js";
import { violations } from "../support/axe.js";
import { approve, logIn, useChromium } from "../support/chromium.js";
import { needing } from "../support/programs.js";
import { operator, useServer } from "../support/server.js";

const words = {
  en: { signIn: "Sign in", hello: "Hello", refresh: "Refresh tokens", signOut: "Sign out" },
  de: { signIn: "Anmelden", hello: "Hallo", refresh: "Tokens erneuern", signOut: "Abmelden" },
};

// Portico is on localhost and the app on 127.0.0.1, so the browser treats them as two sites.
describe("Chromium at the sample app", needing("chromium"), () => {
  const server = useServer();
  const chromium = useChromium();
  const http = createServer();
  let url;
  let client;
  let user;

  beforeAll(async () => {
    await once(http.listen(0, "127.0.0.1"), "listening");
    url = `http://127.0.0.1:${(http.address() as { port: number }).port}`;
    user = await server.addUser({ givenName: "Jürgen", familyName: "<b>M</b>" });
    await server.addRegion({ id: 741, name: "Köln", members: [user] });
    client = await server.addClient({
      scopes: ["openid", "profile", "email", "regions"],
      redirectUris: [`${url}/callback`, `${url}/posted`],
      postLogoutRedirectUris: [`${url}/`],
      backchannelLogoutUri: `${url}/backchannel-logout`,
    });
    const app = await createSampleApp({
      url,
      issuer: server.issuer,
      clientId: client.identifier,
      clientSecret: client.secret,
    });
    app.post("/posted", async (c) => c.json(await c.req.parseBody()));
    http.on("request", getRequestListener(app.fetch, { overrideGlobalObjects: false }));
  });
  afterAll(() => void http.close().closeAllConnections());

  async function start(page, language = "en") {
    await page.goto(url);
    await page.getByRole("link", { name: words[language].signIn }).click();
    await page.waitForURL(`${server.issuer}/**`);
    return page;
  }

  async function finish(page, who = user) {
    await logIn(page, who);
    await approve(page);
    await page.waitForURL(`${url}/`);
  }

  it.each([
    ["en", true],
    ["en", false],
    ["de", true],
    ["de", false],
  ])("signs in, refreshes and signs out in %s (JavaScript: %s)", async (language, javaScriptEnabled) => {
    const page = await chromium.page({ locale: language, javaScriptEnabled });
    const { hello, refresh, signOut } = words[language];
    const blocked = [];
    page.on("console", (message) => /Content Security Policy/.test(message.text()) && blocked.push(message.text()));

    await start(page, language);
    expect(await page.getAttribute("html", "lang")).toBe(language);
    await logIn(page, user);
    await page.waitForSelector("[name=decision]");
    expect(await page.getAttribute("html", "lang")).toBe(language);
    await approve(page);
    await page.getByRole("button", { name: refresh }).click();
    expect(await page.textContent("h1")).toBe(`${hello}, Jürgen <b>M</b>`);
    expect(await page.textContent("main")).toContain('[{"id":741,"name":"Köln"}]');

    await page.getByRole("button", { name: signOut }).click();
    await page.getByRole("link", { name: words[language].signIn }).click();
    await page.waitForSelector("[name=password]");
    expect(blocked).toEqual([]);
  });

  it("finishes two sign-ins that began at once in two tabs", async () => {
    const first = await chromium.page();
    const tabs = await Promise.all([first, await first.context().newPage()].map((tab) => start(tab)));
    for (const tab of tabs) await logIn(tab, user);
    for (const tab of tabs.toReversed()) {
      await approve(tab);
      await tab.waitForURL(`${url}/`);
      expect(await tab.textContent("h1")).toContain("Hello");
    }
  });

  it("returns to the app straight from the login form when consent is remembered, and again after Back", async () => {
    const regular = await server.addUser();
    const first = await start(await chromium.page());
    await logIn(first, regular);
    await first.check("[name=remember]");
    await approve(first);
    await first.waitForURL(`${url}/`);
    await first.goBack();
    if (await first.isVisible("[name=decision] >> nth=0")) await approve(first);
    await first.waitForURL(`${url}/`);

    const second = await start(await chromium.page());
    await logIn(second, regular);
    await second.waitForURL(`${url}/`);
    expect(await second.textContent("h1")).toBe(`Hello, ${regular.username}`);
  });

  it.each([true, false])("posts the code with response_mode=form_post (JavaScript: %s)", async (javaScriptEnabled) => {
    const page = await chromium.page({ javaScriptEnabled });
    const redirect_uri = `${url}/posted`;
    await page.goto(client.authorizeUrl({ redirect_uri, response_mode: "form_post" }));
    await logIn(page, user);
    await approve(page);
    if (!javaScriptEnabled) await page.click(`form[action="${redirect_uri}"] button`);
    await page.waitForURL(redirect_uri);
    const { code } = JSON.parse(await page.textContent("pre"));
    expect((await client.exchange(code, { redirect_uri })).status).toBe(200);
  });

  it("keeps its session when another site posts the authorization request", async () => {
    const page = await start(await chromium.page());
    await finish(page);
    const fields = Object.entries(client.authorizeParams()).map(
      ([name, value]) => `<input name="${name}" value="${value}">`,
    );
    await page.setContent(
      `<form method="post" action="${server.issuer}/oauth/authorize">${fields.join("")}<button>Go</button></form>`,
    );
    await page.click("button");
    await page.waitForURL(`${server.issuer}/**`);
    expect(await page.locator("[name=decision]").count()).toBe(2);
  });

  it("loses the app's session when the user is deactivated, and shows accessible pages", async () => {
    const [page, leaver] = [await start(await chromium.page()), await server.addUser()];
    await finish(page, leaver);
    expect(await violations(page)).toEqual([]);
    await server.core.builtIn.users.update(operator, leaver.sub, { active: false });
    await server.core.outbox.deliverDue();
    await page.reload();
    expect(await page.textContent("h1")).toBe("Try signing in");
    expect(await violations(page)).toEqual([]);
  });
});
