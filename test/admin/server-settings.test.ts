import { beforeAll, describe, expect, it } from "vitest";
import { ownMailingServer } from "../accounts/mailbox.js";
import { useServer } from "../support/server.js";
import { administrator } from "./site.js";

describe("The scope and key pages", () => {
  const server = useServer();
  let admin;
  beforeAll(async () => {
    admin = await administrator(server);
  });

  const publishedKids = async () => (await server.get("/.well-known/jwks.json")).body.keys.map(({ kid }) => kid);

  it("add a scope, change the words that consent shows, and delete it", async () => {
    const list = await (await admin.open("/admin/scopes")).submit({ name: "shop/orders:read" });
    expect((await list.submit({ name: "openid" })).text).toContain("openid is a standard scope");
    const editing = await list.click("Edit");
    await editing.submit({ description: "Read your orders" });
    const app = await server.addClient({ scopes: ["shop/orders:read"] });
    expect((await admin.open(app.authorizeUrl({ scope: "shop/orders:read" }))).text).toContain("Read your orders");
    await (await editing.click("Delete")).press("Delete");
    expect((await server.core.clients.get(app.identifier)).scopes).toEqual([]);
  });

  it("rotate the keys without harm to a token, which revoking its key then ends", async () => {
    const app = await server.addClient();
    const { access_token } = await app.signIn(admin.user);
    const page = await (await admin.open("/admin/keys")).press("Rotate the keys");
    expect(page.text).toMatch(/2 RS256 Published .* 1 RS256 Signing/);
    expect((await app.userinfo(access_token)).status).toBe(200);
    await (await admin.open("/admin/keys/1/revoke")).press("Revoke");
    expect(await publishedKids()).toEqual(["2", "ec-2", "ec-1"]);
    expect((await app.userinfo(access_token)).status).toBe(401);
  });
});

it("reports on the overview that mail is not getting through, until it does", async () => {
  const server = await ownMailingServer();
  const admin = await administrator(server);
  await server.mailbox.close();
  await (await admin.open("/admin/users/new")).submit({ username: "ada", email: "ada@example.org" });
  await server.core.outbox.deliverDue();
  expect((await (await admin.open("/admin")).click("See why")).text).toContain("ECONNREFUSED");

  await server.mailbox.open();
  server.clock.advance(60_000);
  expect(await server.mailTo("ada@example.org")).toHaveLength(1);
  expect((await admin.open("/admin")).text).not.toContain("See why");
});
