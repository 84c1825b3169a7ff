import { beforeAll, expect, it } from "vitest";
import type { Page } from "../support/browser.js";
import { everyPage } from "./every-page.js";
import { useMailingServer } from "./mailbox.js";

const server = useMailingServer({ path: "/sso" });
let pages: Page[];

beforeAll(async () => {
  const { user, anonymous, signedIn } = await everyPage(server);
  const [nobody, member] = [server.browser(), await server.loggedIn(user)];
  pages = [];
  for (const url of Object.values(anonymous)) pages.push(await nobody.open(url));
  for (const url of Object.values(signedIn)) pages.push(await member.open(url));
});

/** Passkeys have their own tests. */
function ownForms() {
  const all = pages.flatMap((page) => page.forms.map((form) => ({ page, form })));
  return all.filter(({ form }) => !/passkey/.test(form.action));
}

it("lets no page be framed or cached, or pass its address to another site", () => {
  for (const { headers, url } of pages) {
    expect(headers.get("content-security-policy"), url).toContain("frame-ancestors 'none'");
    expect([headers.get("cache-control"), headers.get("referrer-policy")], url).toEqual(["no-store", "same-origin"]);
  }
});

it("refuses every form without its CSRF token, with another browser's, or from another site", async () => {
  const csrf = (await server.browser().open("/login")).form(["username"]).values.get("csrf");
  expect(new Set(ownForms().map(({ form }) => new URL(form.action).pathname)).size).toBe(12);
  for (const { page, form } of ownForms()) {
    const crossSite = { headers: { "sec-fetch-site": "same-site", origin: "https://sibling.example" } };
    const answers = [page.send(form, { csrf: "" }), page.send(form, { csrf }), page.send(form, {}, crossSite)];
    for (const { status } of await Promise.all(answers)) expect(status, form.action).toBe(403);
  }
});

it("sends whoever is not signed in from the account's forms to the login", async () => {
  const login = await server.browser().open("/login");
  const csrf = login.form(["username"]).values.get("csrf");
  for (const { form } of ownForms().filter(({ form }) => form.action.includes("/account"))) {
    expect((await login.send(form, { csrf })).url).toBe(`${server.issuer}/login?return_to=%2Faccount`);
  }
});

it("answers garbage in any field, query or body without a server error", async () => {
  for (const { page, form } of ownForms().filter(({ form }) => !form.action.includes("logout"))) {
    const garbage = Object.fromEntries(form.names.filter((name) => name !== "csrf").map((name) => [name, "\0'\"<"]));
    const answers = await Promise.all([
      page.send(form, garbage),
      page.send(form, { ...garbage, token: form.values.get("token") ?? "" }),
      page.browser.open(form.action, { method: "POST", body: "{}", headers: { "content-type": "application/json" } }),
      page.browser.open(`${form.action.split("?")[0]}?token=%ff&client_id=%00&done=constructor`),
      page.browser.open(`${form.action.split("?")[0]}?token=%00&client_id=%00&done=constructor`),
    ]);
    for (const answer of answers) expect(answer.status, String(answer)).toBeLessThan(500);
  }
});
