import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { createPortico } from "../../src/index.js";
import { App } from "../support/app.js";
import { Browser } from "../support/browser.js";
import { Platform } from "./platform.js";

it("brings its own users when the host has none, and serves them through fetch alone", async () => {
  const [issuer, dataDir] = ["https://example.org/sso", mkdtempSync(join(tmpdir(), "portico-test-"))];
  const portico = await createPortico({ issuer, dataDir, logLevel: "silent" });
  onTestFinished(async () => {
    await portico.close();
    rmSync(dataDir, { recursive: true, force: true });
  });
  const site = { issuer, fetch: (url, init) => portico.fetch(new Request(url, init), { remoteAddress: "192.0.2.1" }) };
  const user = { username: "ada", password: "correct horse battery staple" };
  await (await new Browser(site).open(await portico.setupLink())).submit(user);
  expect(await portico.setupLink()).toBeUndefined();

  const client = { identifier: "spa", redirectUri: "https://app.example/cb" };
  await portico.apply({ clients: [{ identifier: client.identifier, redirectUris: [client.redirectUri] }] });
  const app = new App(site, client);
  const { access_token } = await app.signIn(user);
  expect((await app.userinfo(access_token)).body).toEqual({ sub: "ada", preferred_username: "ada" });

  // A host's user with the id "ada" would inherit these grants.
  const { accounts } = new Platform();
  await expect(createPortico({ issuer, dataDir, accounts })).rejects.toThrow("users of its own");
});
