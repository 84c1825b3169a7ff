import { expect, it } from "vitest";
import { DAY, MINUTE } from "../../src/config/clock.js";
import { explained, referenceIn } from "../support/refusals.js";
import { eachDatabase, ownServer } from "../support/server.js";

const refuse = (server, headers = {}) =>
  server.post("/oauth/token", { client_id: "nobody", grant_type: "password" }, headers);
const entries = (server, filter) => server.core.activity.list(filter, 10_000);

eachDatabase((database) => {
  it("records who signed in to what, when and from where, and filters by it", async () => {
    const server = await ownServer({ database });
    const [app, other, user] = [await server.addClient(), await server.addClient(), await server.addUser()];
    const from = server.clock.now();
    await app.signIn(user);
    await other.signIn(await server.addUser());
    const found = await entries(server, { category: "sign-in", clientId: app.identifier, from });
    expect(found).toMatchObject([{ sub: user.sub, address: "127.0.0.1" }]);
    expect(await entries(server, { category: "sign-in", until: from })).toEqual([]);
    expect(await entries(server, { clientId: "\0" })).toEqual([]);
  });

  it("finds a reference after a restart, however it was retyped", async () => {
    const server = await ownServer({ database });
    const reference = referenceIn(await refuse(server));
    await server.restart();
    const retyped = ` ${reference.toLowerCase().replace("-", " ").replaceAll("0", "o").replaceAll("1", "l")}`;
    expect(await server.core.activity.explain(retyped)).toMatchObject({ reference, action: "invalid_client" });
    expect(await server.core.activity.explain("\0")).toBeUndefined();
  });

  it("is bounded by count and age, and refusals push out no administrative entry", async () => {
    const server = await ownServer({ database, settings: { activityMaxEntries: 10, activityMaxAgeDays: 7 } });
    await server.addClient();
    await Promise.all(Array.from({ length: 40 }, () => refuse(server)));
    const newest = await refuse(server);
    await server.sweep();
    expect(await entries(server, { category: "refusal" })).toHaveLength(10);
    await explained(server, newest);
    expect(await entries(server, { category: "admin" })).toMatchObject([{ action: "client.added", actor: "test" }]);
    server.clock.advance(7 * DAY + MINUTE);
    await server.sweep();
    expect(await entries(server, {})).toEqual([]);
  });

  it("serves sign-ins and refusals while it cannot be written", async () => {
    const server = await ownServer({ database });
    const [app, user] = [await server.addClient(), await server.addUser()];
    await server.refuseWrites("insert", "portico_events");
    expect((await refuse(server)).status).toBe(401);
    expect(await app.signIn(user)).toHaveProperty("access_token");
  });
});

it("leaves out most of a flood, says so, and still explains another address's refusal", async () => {
  const server = await ownServer({ settings: { trustedProxies: ["127.0.0.1"] } });
  const now = server.clock.now();
  for (let round = 0; round < 14; round++) {
    server.clock.offset = now - Date.now();
    await Promise.all(Array.from({ length: 50 }, () => refuse(server, { "x-forwarded-for": "192.0.2.1" })));
  }
  expect(await explained(server, await refuse(server, { "x-forwarded-for": "192.0.2.2" }))).toMatchObject({
    address: "192.0.2.2",
  });
  expect(await entries(server, { action: "invalid_client", address: "192.0.2.1" })).toHaveLength(500);
  expect(await entries(server, { action: "flood" })).toHaveLength(1);
});
