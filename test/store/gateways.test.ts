import { expect, it } from "vitest";
import { DAY } from "../../src/config/clock.js";
import { sweep } from "../../src/store/sweep.js";
import { addClient, addGrant, addSession, addUser, event, NOW } from "./rows.js";
import { describeEachStore } from "./stores.js";

describeEachStore("Gateways", (db) => {
  it("gives back text and numbers as they were stored", async () => {
    const user = await addUser(db.store, { givenName: "Jürgen 🦉 \\ %_ '); drop table portico_users; -- $1 ?" });
    const grant = await addGrant(db.store, { expiresAt: Number.MAX_SAFE_INTEGER - DAY });
    expect(await db.other.users.find(user.sub)).toEqual(user);
    expect(await db.other.grants.find(grant.id)).toEqual(grant);
  });

  it("finds nothing for text that cannot be stored", async () => {
    await addUser(db.store, { sub: "nul" });
    for (const text of ["nul\0", "\0sub", "\ud800", "x".repeat(100_000)]) {
      expect(await db.store.users.find(text)).toBeUndefined();
      expect(await db.store.clients.find(text)).toBeUndefined();
    }
  });

  it("sorts by bytes", async () => {
    for (const name of ["b", "a_b", "Z", "ab", "a-c"]) await db.store.scopes.insert({ name, description: "" });
    expect((await db.store.scopes.all()).map((scope) => scope.name)).toEqual(["Z", "a-c", "a_b", "ab", "b"]);
  });

  it("revokes a session's grants, sparing only those with the very scope", async () => {
    const add = (sid: string, scope: string) => addGrant(db.store, { sub: "leaver", sid, scope });
    await Promise.all([add("1", "openid offline_access"), add("1", "offline_access"), add("2", "openid")]);
    await Promise.all(["", "offline-access", "OFFLINE_ACCESS", "offline_access2"].map((scope) => add("1", scope)));
    const revoked = await db.store.grants.revoke({ sub: "leaver", sid: "1" }, "sign-out", NOW, "offline_access");
    expect(revoked.map((row) => row.scope).sort()).toEqual(["", "OFFLINE_ACCESS", "offline-access", "offline_access2"]);
    expect(await db.store.grants.unrevoked({ sub: "leaver" })).toHaveLength(3);
  });

  it("tells a revoked grant from a revoked token", async () => {
    const { id } = await addGrant(db.store);
    await db.store.spent.spend("token:1", NOW);
    expect(await db.store.grants.standing(id, "token:1")).toMatchObject({ revokedAt: null, spent: "token:1" });
    await db.store.grants.revoke({ id }, "reuse", NOW);
    expect(await db.store.grants.standing(id, "token:2")).toMatchObject({ revokedBecause: "reuse", spent: null });
    expect(await db.store.grants.standing("none", "token:1")).toBeUndefined();
  });

  it("takes an expiry from someone else's token, fractional or far away", async () => {
    expect(await db.store.spent.spend("assertion:fraction", NOW + 0.5)).toBe(true);
    expect(await db.store.spent.spend("assertion:far", 1e30)).toBe(true);
  });

  it("pages through the holders of a client's grants", async () => {
    const clientId = (await addClient(db.store)).identifier;
    for (const sub of ["a", "a", "b", "d"]) await addGrant(db.store, { clientId, sub });
    await addGrant(db.store, { clientId, sub: "c", revokedAt: NOW });
    expect(await db.store.grants.holders(clientId, "", 2)).toEqual(["a", "b"]);
    expect(await db.store.grants.holders(clientId, "b", 2)).toEqual(["d"]);
  });

  it("deletes a client's grants and consents with it", async () => {
    const { id, sub, clientId } = await addGrant(db.store);
    await db.store.consents.save({ sub, clientId, scope: "openid", grantedAt: NOW });
    await db.store.consents.save({ sub, clientId, scope: "openid email", grantedAt: NOW });
    expect(await db.store.consents.rememberedScopes(sub, clientId)).toEqual(["openid", "email"]);
    await db.store.clients.delete(clientId);
    expect(await db.store.grants.find(id)).toBeUndefined();
    expect(await db.store.consents.ofUser(sub)).toEqual([]);
  });

  it("deletes a user's sessions, links and memberships with them, and keeps their sub reserved", async () => {
    const { sub } = await addUser(db.store);
    await db.store.users.reserveSub(sub);
    await addSession(db.store, sub);
    await db.store.links.insert({ tokenHash: "reset", purpose: "reset", sub, email: null, expiresAt: NOW });
    await db.store.regions.insert({ id: 741, name: "Köln" });
    await db.store.regions.join({ sub, regionId: 741, ambassador: 0 });
    await db.store.regions.join({ sub, regionId: 741, ambassador: 1 });
    expect(await db.store.users.profile(sub)).toMatchObject([{ regionId: 741, regionName: "Köln", ambassador: 1 }]);
    expect(await db.store.regions.memberCounts()).toEqual(new Map([[741, 1]]));
    await db.store.users.delete(sub);
    expect(await db.store.sessions.liveOfUser(sub, 0)).toEqual([]);
    expect(await db.store.links.find("reset")).toBeUndefined();
    expect(await db.store.regions.memberCounts()).toEqual(new Map());
    expect(await db.store.users.reserveSub(sub)).toBe(false);
  });

  it("ends sessions and links at their expiry", async () => {
    const { tokenHash, expiresAt } = await addSession(db.store, (await addUser(db.store)).sub);
    expect(await db.store.sessions.findLive(tokenHash, expiresAt - 1)).toBeDefined();
    expect(await db.store.sessions.findLive(tokenHash, expiresAt)).toBeUndefined();
    await db.store.links.insert({ tokenHash, purpose: "setup", sub: null, email: null, expiresAt });
    expect(await db.store.links.spend(tokenHash, expiresAt)).toBe(false);
  });

  it("leaves a changed password alone when upgrading its old hash", async () => {
    const { sub } = await addUser(db.store, { passwordHash: "changed" });
    await db.store.users.upgradeHash(sub, "imported", "upgraded");
    expect((await db.store.users.find(sub))?.passwordHash).toBe("changed");
  });

  it("finds a user under the first search column that matches, page by page", async () => {
    await addUser(db.store, { sub: "s1", usernameKey: "ö%1", nameKey: "ö%" });
    for (const sub of ["s2", "s3"]) await addUser(db.store, { sub, nameKey: "ö%🦉" });
    await addUser(db.store, { sub: "s4", nameKey: "öx" });
    const page = async (after: [string, string]) =>
      (await db.store.users.withPrefix("nameKey", "ö%", after, 1)).map((row) => row.sub);
    expect([await page(["", ""]), await page(["ö%🦉", "s2"]), await page(["ö%🦉", "s3"])]).toEqual([
      ["s2"],
      ["s3"],
      [],
    ]);
  });

  it("keeps a counter's window from its first hit, and then begins anew", async () => {
    const hit = (now: number) => db.store.counters.increment("window", now, now + 10);
    await hit(NOW);
    expect(await hit(NOW + 9)).toMatchObject({ count: 2, expiresAt: NOW + 10 });
    expect(await hit(NOW + 10)).toMatchObject({ count: 1, expiresAt: NOW + 20 });
  });

  it("stores any number of activity entries at once, and lists them newest first", async () => {
    await db.store.events.insert([]);
    await db.store.events.insert(Array.from({ length: 7000 }, (_, n) => event({ at: NOW + n, category: "refusal" })));
    const [newest, second] = await db.store.events.list({ category: "refusal", sub: undefined }, 2);
    expect([newest.at, second.at]).toEqual([NOW + 6999, NOW + 6998]);
    expect(await db.store.events.list({ before: newest.id }, 1)).toEqual([second]);
    expect(await db.store.events.list({ from: NOW + 1, until: NOW + 3 }, 9)).toHaveLength(2);
  });
});

describeEachStore("The sweeper", (db) => {
  const sweepAt = (now: number) =>
    sweep(db.store, { ...db.settings, activityMaxEntries: 10 }, now, new AbortController().signal);

  it("deletes more than one batch of expired rows, and no live one", async () => {
    await Promise.all(Array.from({ length: 600 }, (_, n) => db.store.spent.spend(`old:${n}`, NOW - DAY)));
    await db.store.spent.spend("live", NOW + 1);
    await sweepAt(NOW);
    expect(await db.store.sql.db.selectFrom("portico_spent").select("id").execute()).toEqual([{ id: "live" }]);
  });

  it("keeps a grant that was refreshed, until that too has run out", async () => {
    const [idle, used] = [await addGrant(db.store), await addGrant(db.store)];
    await db.store.grants.rotate({ id: used.id, generation: 0, rotatedAt: NOW, expiresAt: NOW + 30 * DAY });
    await sweepAt(NOW + 2 * DAY);
    expect(await db.store.grants.find(idle.id)).toBeUndefined();
    expect(await db.store.grants.find(used.id)).toBeDefined();
    await sweepAt(NOW + 32 * DAY);
    expect(await db.store.grants.find(used.id)).toBeUndefined();
  });

  it("keeps an expired grant for as long as its session may last", async () => {
    const { id } = await addGrant(db.store, { expiresAt: NOW + DAY });
    const settings = { ...db.settings, refreshTokenLifetimeSeconds: 86_400, sessionLifetimeSeconds: 10 * 86_400 };
    await sweep(db.store, settings, NOW + 10 * DAY, new AbortController().signal);
    expect(await db.store.grants.find(id)).toBeDefined();
    await sweep(db.store, settings, NOW + 10 * DAY + 1, new AbortController().signal);
    expect(await db.store.grants.find(id)).toBeUndefined();
  });

  it("bounds each category of activity by count and by age", async () => {
    await db.store.events.insert([event(), ...Array.from({ length: 600 }, () => event({ category: "refusal" }))]);
    await sweepAt(NOW);
    expect(await db.store.events.list({ category: "refusal" }, 999)).toHaveLength(10);
    expect(await db.store.events.list({ category: "admin" }, 999)).toHaveLength(1);
    await sweepAt(NOW + 91 * DAY);
    expect(await db.store.events.list({}, 999)).toEqual([]);
  });
});
