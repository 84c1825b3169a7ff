import { beforeAll, expect, it } from "vitest";
import { eachDatabase, useServer } from "../support/server.js";
import { administrator, everyRoute, furnish } from "./site.js";

const hostile = `"'></textarea></title><img src=x onerror=alert(1)>&lt;`;

eachDatabase((database) => {
  const server = useServer({ database, settings: { siteName: hostile } });
  let admin, site, routes;

  beforeAll(async () => {
    admin = await administrator(server);
    site = await furnish(server, hostile);
    routes = everyRoute(server, site);
  });

  const pages = () => routes.filter(({ method }) => method === "GET").map(({ url }) => url);

  it("shows stored text as text on every admin page", async () => {
    for (const url of pages()) {
      const page = await admin.open(url);
      expect(page.status, url).toBe(200);
      expect(page.html, url).not.toContain("<img src=x");
      expect(page.text, url).toContain(hostile);
    }
    const form = (await admin.open(`/admin/users/${site.user.sub}/edit`)).form(["givenName"]);
    expect(form.values.get("givenName")).toBe(hostile);
  });

  it("shows stored text as text at consent", async () => {
    const browser = await server.loggedIn(site.user);
    const page = await browser.open(site.app.authorizeUrl({ scope: site.scope.name }));
    expect(page.text).toContain(`Sign in to ${hostile}`);
    expect(page.html).not.toContain("<img src=x");
  });

  it.each([hostile, "\0", "__proto__", "9".repeat(30)])("takes %j in any address or query", async (text) => {
    const names = "q after name preset user client category actor address action from until reference done".split(" ");
    const encoded = encodeURIComponent(text);
    const urls = pages().flatMap((url) => {
      const [path] = url.split("?");
      const segments = path.split("/");
      if (segments.length === 5) return [segments.with(3, encoded).join("/")];
      return /activity|preview|users$|scopes\/|preset/.test(path)
        ? names.map((name) => `${path}?${name}=${encoded}`)
        : [];
    });
    for (const url of urls) {
      const page = await admin.open(url);
      expect(page.status, url).toBeLessThan(500);
      expect(page.html, url).not.toContain("<img src=x");
    }
  });

  it.each([`${hostile}\0`, ""])("takes %j in every field of every form", async (text) => {
    const editing = pages().filter((url) => !/delete|revoke|keys|import|policy|mote|activate/.test(url));
    for (const url of editing) {
      const page = await admin.open(url);
      for (const form of page.forms.filter(({ method }) => method === "POST")) {
        const fields = Object.fromEntries(form.names.filter((name) => name !== "csrf").map((name) => [name, text]));
        const answer = await page.send(form, fields);
        expect(answer.status, form.action).toBeLessThan(500);
        expect(answer.html, form.action).not.toContain("<img src=x");
      }
    }
  });
});
