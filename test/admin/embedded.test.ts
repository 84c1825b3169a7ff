import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { createApp } from "../../src/app.js";
import { parseSettings } from "../../src/config/settings.js";
import { openCore } from "../../src/core.js";
import { Browser } from "../support/browser.js";
import { elements } from "../support/html.js";

describe("The admin pages in a host with its own users", () => {
  const issuer = "https://host.example/sso";
  const account = { sub: "17", username: "ada", active: true, admin: true, regions: [{ id: 5, name: "Staff" }] };
  const session = { sub: "17", sid: "s", authTime: 0, amr: ["pwd"] };
  const accounts = {
    signedIn: async () => session,
    find: async (sub) => (sub === account.sub ? account : undefined),
    loginUrl: () => "https://host.example/login",
    signOut: async () => {},
  };
  let dataDir, core, admin;

  beforeAll(async () => {
    dataDir = mkdtempSync(join(tmpdir(), "portico-test-"));
    core = await openCore(parseSettings({ issuer, dataDir }), { accounts });
    const app = await createApp(core);
    admin = new Browser({ issuer, fetch: async (url, init) => app.request(url, init) });
  });

  afterAll(async () => {
    await core.close();
    rmSync(dataDir, { recursive: true });
  });

  it("leave out users and regions, and link to nothing that is missing", async () => {
    for (const path of ["/admin/users", "/admin/regions"]) expect((await admin.open(path)).status).toBe(404);
    const links = elements((await admin.open("/admin")).html, "a").map(({ attributes }) => attributes.href);
    expect(links).toContain("/sso/admin/oauthclients");
    for (const link of links.filter((href) => href.startsWith("/sso"))) {
      expect((await admin.open(new URL(link, issuer))).status, link).toBe(200);
    }
  });

  it("take the host's regions by id, and its users by sub", async () => {
    const fields = {
      identifier: "wiki",
      name: "Wiki",
      redirectUris: "https://wiki.example/cb",
      requiredRegions: "4, 5",
    };
    await (await admin.open("/admin/oauthclients/new")).submit(fields);
    await (await admin.open("/admin/oauthclients/wiki/edit")).press("Save");
    expect((await core.clients.get("wiki")).requiredRegions).toEqual([4, 5]);
    expect((await (await admin.open("/admin/preview")).submit({ user: "17" })).text).toContain("Yes, ada would get in");
  });

  it("require a second factor only once the host has shown that it offers one", async () => {
    const requiring = async () => (await admin.open("/admin/policy")).submit({ requireAdminSecondFactor: "on" });
    expect((await requiring()).text).toContain("would lock you out");
    expect((await core.policy.get()).requireAdminSecondFactor).toBe(false);
    session.amr = ["pwd", "mfa"];
    expect((await requiring()).text).toContain("Saved.");
    expect((await core.policy.get()).requireAdminSecondFactor).toBe(true);
  });
});
