import { generateKeyPairSync } from "node:crypto";
import { beforeAll, describe, expect, it } from "vitest";
import { listPresets } from "../../src/presets/presets.js";
import { App } from "../support/app.js";
import { elements } from "../support/html.js";
import { operator, useServer } from "../support/server.js";
import { administrator } from "./site.js";

describe("The client pages", () => {
  const server = useServer();
  let admin;
  beforeAll(async () => {
    admin = await administrator(server);
  });

  const create = async (fields) => (await admin.open("/admin/oauthclients/new")).submit(fields);
  const pageOf = ({ identifier }) => admin.open(`/admin/oauthclients/${encodeURIComponent(identifier)}/edit`);
  const secretOn = (page) => /\b[0-9a-f]{64}\b/.exec(page.text)?.[0];
  const problemAt = (page, name) => elements(page.html, "p").find((p) => p.attributes.id === `${name}-problem`)?.inner;

  it("offer the creation in German", async () => {
    const page = await admin.open("/admin/oauthclients", { headers: { "accept-language": "de" } });
    expect((await page.click("+ Neuen Client erstellen")).path).toBe("/admin/oauthclients/new");
  });

  it("register a client whose secret works and is shown once", async () => {
    const redirectUris = " https://wiki.example/cb \r\n\r\nhttps://wiki.example/other\r\n";
    const page = await create({ identifier: "new", name: "Wiki", confidential: "true", redirectUris });
    const app = new App(server, {
      identifier: "new",
      secret: secretOn(page),
      redirectUri: "https://wiki.example/other",
    });
    expect(await app.signIn(admin.user)).toHaveProperty("id_token");
    expect((await pageOf(app)).text).toContain("Rotate the secret");
    expect((await pageOf(app)).html).not.toContain(app.secret);
  });

  it("undo no change that was made since the page was opened, and keep what was typed", async () => {
    const [kept, removed] = ["https://wiki.example/cb", "https://lost.example/cb"];
    const app = await server.addClient({ redirectUris: [kept, removed] });
    const oldTab = await pageOf(app);
    const changes = { redirectUris: [kept], requireSecondFactor: true, requiredRegions: [741] };
    await server.core.clients.update(operator, app.identifier, changes);

    const again = await oldTab.submit({ name: "Renamed" });
    expect(again.status).toBe(400);
    expect(problemAt(again, "redirectUris")).toContain(`Yours was: ${kept}, ${removed}`);
    for (const name of Object.keys(changes)) expect(problemAt(again, name)).toContain("changed since you opened");
    expect(problemAt(again, "name")).toBeUndefined();
    expect(await server.core.clients.get(app.identifier)).toMatchObject({ ...changes, name: "Test app" });

    await again.submit();
    expect(await server.core.clients.get(app.identifier)).toMatchObject({ ...changes, name: "Renamed" });
  });

  it("take one of two saves that overlap, and the same save twice", async () => {
    const [kept, removed] = ["https://wiki.example/cb", "https://lost.example/cb"];
    const app = await server.addClient({ redirectUris: [kept, removed] });
    const tab = await pageOf(app);
    const changes = [{ redirectUris: kept }, { name: "Renamed" }];
    const statuses = (await Promise.all(changes.map((change) => tab.submit(change)))).map(({ status }) => status);
    expect(statuses.toSorted()).toEqual([200, 400]);
    expect((await tab.submit(changes[statuses.indexOf(200)])).status).toBe(200);
  });

  it("show a mistake at its field and keep what was typed", async () => {
    const typed = { identifier: "shop", name: "Shop", redirectUris: "http://shop.example/cb", skipConsent: "on" };
    const page = await create({ ...typed, scopes: ["openid", "groups"] });
    expect(page.status).toBe(400);
    expect(problemAt(page, "redirectUris")).toContain("https");
    const { values } = page.form(["identifier"]);
    expect(Object.fromEntries(values)).toMatchObject(typed);
    expect(values.getAll("scopes")).toEqual(["openid", "groups"]);
    expect(await server.core.clients.find("shop")).toBeUndefined();
  });

  it("ask again for a supplied secret after a mistake, and do not send it back", async () => {
    const secret = "the secret that the app already has";
    const page = await create({ identifier: "old", name: "Old", confidential: "true", redirectUris: "nope", secret });
    expect(page.html).not.toContain(secret);
    expect(problemAt(page, "secret")).toContain("Enter it again");
    expect(elements(page.html, "details")[0].attributes).toHaveProperty("open");
  });

  it("are not held up by a list of nothing but spaces", { timeout: 5000 }, async () => {
    const page = await create({ identifier: "blank", name: "Blank", redirectUris: " ".repeat(60_000) });
    expect(problemAt(page, "redirectUris")).toBeDefined();
  });

  it("unfold the rarer settings when one of them is wrong", async () => {
    const page = await create({ identifier: "api", name: "API", redirectUris: "https://a.example/cb", jwks: "{" });
    expect(problemAt(page, "jwks")).toContain("not JSON");
    expect(elements(page.html, "details")[0].attributes).toHaveProperty("open");
  });

  it("have a field for every setting, and lose none on saving", async () => {
    const jwk = generateKeyPairSync("ec", { namedCurve: "P-256" }).publicKey.export({ format: "jwk" });
    const region = await server.addRegion();
    const app = await server.addClient({
      identifier: "all@example.org",
      postLogoutRedirectUris: ["https://app.example/bye"],
      impliedScopes: ["email"],
      grantTypes: ["authorization_code", "device_code"],
      requiredRegions: [region.id],
      resources: ["https://api.example/a", "https://api.example/b"],
      skipConsent: true,
      requirePkce: true,
      ignoreUnknownScopes: true,
      allowUnauthenticatedRefresh: true,
      accessTokenAlg: "ES256",
      claimsInIdToken: false,
      requireSecondFactor: true,
      backchannelLogoutUri: "https://app.example/logout",
      jwks: { keys: [jwk] },
    });
    const before = await server.core.clients.get(app.identifier);
    const page = await pageOf(app);
    const { names } = page.form(["name"]);
    expect(Object.keys(before).filter((name) => !names.includes(name))).toEqual(["identifier", "active", "createdAt"]);
    expect((await page.submit({ name: "Renamed" })).text).toContain("Saved.");
    expect(await server.core.clients.get(app.identifier)).toEqual({ ...before, name: "Renamed" });
  });

  it("keep a deleted region required, so that saving opens the client to no one", async () => {
    const [gone] = [await server.addRegion(), await server.addRegion()];
    const app = await server.addClient({ requiredRegions: [gone.id] });
    await server.core.builtIn.regions.remove(operator, gone.id);
    await (await pageOf(app)).submit({ name: "Renamed" });
    expect(await server.core.clients.get(app.identifier)).toMatchObject({
      name: "Renamed",
      requiredRegions: [gone.id],
    });
  });

  it("show the secret of a client that becomes confidential", async () => {
    const app = await server.addClient({ confidential: false });
    const page = await (await pageOf(app)).submit({ confidential: "true" });
    expect(await app.with({ secret: secretOn(page) }).signIn(admin.user)).toHaveProperty("access_token");
  });

  it("rotate a secret, keeping the old one for the chosen time", async () => {
    const app = await server.addClient({ grantTypes: ["client_credentials"] });
    const page = await (await (await pageOf(app)).click("Rotate the secret")).submit({ keepOldSeconds: "3600" });
    expect((await app.clientCredentials()).status).toBe(200);
    expect((await pageOf(app)).text).toContain("The previous secret works until");
    server.clock.advance(3_601_000);
    expect((await app.clientCredentials()).status).toBe(401);
    expect((await app.with({ secret: secretOn(page) }).clientCredentials()).status).toBe(200);
  });

  it("deactivate a client, which an older tab does not undo, and activate it again", async () => {
    const app = await server.addClient({ grantTypes: ["client_credentials"] });
    const older = await pageOf(app);
    const deactivated = await older.press("Deactivate");
    await older.press("Save");
    expect((await app.clientCredentials()).status).toBe(401);
    await deactivated.press("Activate");
    expect((await app.clientCredentials()).status).toBe(200);
  });

  it("delete a client after asking, and log who did", async () => {
    const app = await server.addClient();
    const page = await (await (await pageOf(app)).click("Delete")).press("Delete");
    expect(page.text).toContain("Deleted.");
    expect((await pageOf(app)).status).toBe(404);
    const [entry] = await server.core.activity.list({ clientId: app.identifier }, 1);
    expect(entry).toMatchObject({ action: "client.removed", actor: admin.user.sub, address: "127.0.0.1" });
  });

  it.each(listPresets())("register the preset $id and print its configuration", async ({ id, name, exampleUrl }) => {
    const form = await admin.open(`/admin/oauthclients/preset?preset=${id}`);
    expect((await admin.open("/admin/oauthclients/new")).text).toContain(name.en);
    const page = await form.submit({ url: exampleUrl });
    expect((await server.core.clients.get(id)).redirectUris[0]).toContain(exampleUrl);
    const configuration = page.text.split("Configure the app")[1];
    expect(configuration).toContain(server.issuer);
    expect(configuration).toContain(secretOn(page) ?? id);
  });

  it("show a preset's mistake at the address", async () => {
    const form = await admin.open("/admin/oauthclients/preset?preset=native");
    expect(problemAt(await form.submit({ identifier: "other", url: "javascript:alert(1)" }), "url")).toBeDefined();
  });
});
