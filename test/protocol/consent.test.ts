import { expect, it } from "vitest";
import { walk } from "../support/app.js";
import { oauthError } from "../support/refusals.js";
import { eachDatabase, operator } from "../support/server.js";
import { useSetting } from "./setting.js";

eachDatabase((database) => {
  const given = useSetting({ database });
  const { server } = given;

  async function consenting(client = {}) {
    const app = await server.addClient(client);
    const browser = await server.loggedIn(given.user);
    const open = (scope: string, params = {}) => browser.open(app.authorizeUrl({ scope, ...params }));
    const asks = async (scope: string, params = {}) => (await open(scope, params)).hasField("decision");
    return { app, open, asks, remember: async (scope) => walk(await open(scope), undefined, { remember: "on" }) };
  }

  it("names the client, the user, the return host and each scope in plain words", async () => {
    await server.core.scopes.add(operator, { name: "cal", description: "Read your calendar" });
    const client = { name: "Team wiki", scopes: ["openid", "email", "cal"], redirectUris: ["https://wiki.example/cb"] };
    const { text } = await (await consenting(client)).open("openid email cal");
    for (const words of ["Team wiki", given.user.username, "wiki.example", "Read your calendar"]) {
      expect(text).toContain(words);
    }
    expect(text).toMatch(/email address/i);
  });

  it("gives access_denied on deny, and remembers nothing then", async () => {
    const { open, asks } = await consenting();
    const { callback } = await (await open("openid")).submit({ decision: "deny", remember: "on" });
    expect(callback).toEqual({ ...oauthError("access_denied"), state: "the-state", iss: server.issuer });
    expect(await asks("openid")).toBe(true);
  });

  it.each([undefined, "yes"])("takes the decision %j for no approval", async (decision) => {
    const page = await (await (await consenting()).open("openid")).submit({ decision });
    expect(page.location ?? "").not.toContain("code=");
  });

  it("asks again unless remember was ticked", async () => {
    const { open, asks } = await consenting();
    await (await open("openid")).submit({ decision: "approve" });
    expect(await asks("openid")).toBe(true);
  });

  it("remembers for the same or fewer scopes, and asks for more or with prompt=consent", async () => {
    const { remember, open, asks } = await consenting();
    await remember("openid profile");
    expect((await open("profile openid")).callback.code).toBeDefined();
    expect((await open("openid")).callback.code).toBeDefined();
    expect(await asks("openid profile email")).toBe(true);
    expect(await asks("openid", { prompt: "consent" })).toBe(true);
  });

  it("does not add scopes that were approved once to those that are remembered", async () => {
    const { remember, open, asks } = await consenting();
    await remember("openid");
    await walk(await open("openid email"));
    expect(await asks("openid email")).toBe(true);
  });

  it("asks a request with no scope too, until it is remembered", async () => {
    const { remember, asks } = await consenting();
    expect(await asks("")).toBe(true);
    await remember("");
    expect(await asks("")).toBe(false);
  });

  it("remembers for one user and one client", async () => {
    const { app, remember } = await consenting();
    await remember("openid");
    const stranger = await server.loggedIn(await server.addUser());
    expect((await stranger.open(app.authorizeUrl())).hasField("decision")).toBe(true);
    expect(await (await consenting()).asks("openid")).toBe(true);
  });

  it("asks again after access was withdrawn", async () => {
    const { app, remember, asks } = await consenting();
    await remember("openid");
    await server.core.access.withdraw(operator, given.user.sub, app.identifier);
    expect(await asks("openid")).toBe(true);
  });

  it("passes no consent on to a new client with a removed one's identifier", async () => {
    const { app, remember } = await consenting();
    await remember("openid");
    await server.core.clients.remove(operator, app.identifier);
    expect(await (await consenting({ identifier: app.identifier })).asks("openid")).toBe(true);
  });

  it("skips the page for the operator's own apps", async () => {
    const { open } = await consenting({ skipConsent: true });
    expect((await open("openid email")).callback.code).toBeDefined();
  });

  it("shows implied scopes", async () => {
    const { open } = await consenting({ impliedScopes: ["email"] });
    expect((await open("openid")).text).toMatch(/email address/i);
  });

  it("grants no scope that was implied only after the page was shown", async () => {
    const { app, open } = await consenting();
    const page = await open("openid");
    await server.core.clients.update(operator, app.identifier, { impliedScopes: ["email"] });
    const next = await page.submit({ decision: "approve" });
    const granted = next.location ? (await app.exchange(next.callback.code)).body.scope : "openid";
    expect(granted).toBe("openid");
  });

  it("shows a client's name and a scope's description as text", async () => {
    await server.core.scopes.add(operator, { name: "x", description: "<img src=x onerror=alert(1)>" });
    const page = await (await consenting({ name: '<script>alert("x")</script>', scopes: ["x"] })).open("x");
    expect(page.text).toContain('<script>alert("x")</script>');
    expect(page.html).not.toMatch(/<script>alert|<img src=x/);
  });
});
