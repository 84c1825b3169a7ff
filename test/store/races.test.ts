import { expect, it } from "vitest";
import { Registry } from "../../src/store/registry.js";
import { addClient, addGrant, addUser, NOW } from "./rows.js";
import { describeEachStore } from "./stores.js";

describeEachStore("Races", (db) => {
  const winners = async (attempt: Parameters<typeof db.race>[0]) => (await db.race(attempt)).filter(Boolean).length;

  it("lets one caller spend a generation of a grant", async () => {
    const { id } = await addGrant(db.store);
    const rotation = { id, generation: 0, rotatedAt: NOW + 1, expiresAt: NOW + 2 };
    expect(await winners((store) => store.grants.rotate(rotation))).toBe(1);
    expect(await db.store.grants.find(id)).toMatchObject({ ...rotation, generation: 1 });
  });

  it("reports a revocation to one caller, and no rotation undoes it", async () => {
    const { id } = await addGrant(db.store);
    const revoked = await winners(async (store, generation) => {
      const rotation = store.grants.rotate({ id, generation, rotatedAt: NOW, expiresAt: NOW + 5000 });
      return (await Promise.all([store.grants.revoke({ id }, "test", NOW), rotation]))[0].length;
    });
    expect(revoked).toBe(1);
    expect(await db.store.grants.find(id)).toMatchObject({ revokedAt: NOW, expiresAt: NOW });
  });

  it("lets one caller spend an id", async () => {
    expect(await winners((store) => store.spent.spend("assertion:1", NOW))).toBe(1);
  });

  it("lets one caller spend a link", async () => {
    await db.store.links.insert({ tokenHash: "link", purpose: "setup", sub: null, email: null, expiresAt: NOW + 1 });
    expect(await winners((store) => store.links.spend("link", NOW))).toBe(1);
  });

  it("lets one caller reserve a sub", async () => {
    expect(await winners((store) => store.users.reserveSub("wanted"))).toBe(1);
  });

  it("keeps the value of the one caller that set it first", async () => {
    const results = await db.race((store, index) => store.meta.setOnce("setUpAt", String(index)));
    expect(results.filter(Boolean)).toHaveLength(1);
    expect(await db.store.meta.get("setUpAt")).toBe(String(results.indexOf(true)));
  });

  it("gives a user code to one device, and takes one decision on it", async () => {
    const row = {
      ...{ userCodeHash: "user", clientId: (await addClient(db.store)).identifier, scope: "", resources: "" },
      ...{ decision: null, grantId: null, intervalSeconds: 5, polledAt: NOW, expiresAt: NOW },
    };
    const inserted = await db.race((store, index) => store.deviceCodes.insert({ ...row, deviceCodeHash: `${index}` }));
    expect(inserted.filter(Boolean)).toHaveLength(1);
    const hash = String(inserted.indexOf(true));
    expect(await winners((store) => store.deviceCodes.decide(hash, { decision: "denied", grantId: null }))).toBe(1);
    expect(await db.store.deviceCodes.find({ userCodeHash: "user" })).toMatchObject({ decision: "denied" });
  });

  it("gives an attempt at a delivery to one node, until its claim runs out", async () => {
    const row = { id: "1", kind: "mail", sealedPayload: "", attempts: 0, dueAt: NOW, createdAt: NOW, giveUpAt: NOW };
    await db.store.outbox.insert(row);
    expect(await winners((store) => store.outbox.claim(row, NOW + 10))).toBe(1);
    expect(await db.store.outbox.due("mail", NOW + 9, 5)).toEqual([]);
    expect(await db.store.outbox.due("mail", NOW + 10, 5)).toMatchObject([{ id: "1", attempts: 1 }]);
    expect(await db.store.outbox.overdue()).toEqual([{ kind: "mail", count: 1, since: NOW }]);
  });

  it("gives a user name to one caller and tells the others of the conflict", async () => {
    const results = await db.race((store) => addUser(store, { usernameKey: "taken" }).catch((error) => error.fault));
    expect(results.filter((result) => result === "conflict")).toHaveLength(39);
    expect(await db.store.users.withLoginKey("taken")).toHaveLength(1);
  });

  it("gives every hit on a counter a count of its own", async () => {
    const rows = await db.race((store) => store.counters.increment("hits", NOW, NOW + 1000));
    expect(rows.map((row) => row.count).sort((a, b) => a - b)).toEqual(rows.map((_, index) => index + 1));
  });

  it("loses no update of a rate limiter", async () => {
    const seen = await db.race((store) =>
      store.rateLimits.update("k".repeat(10_000), (state = "0") => ({
        state: String(Number(state) + 1),
        expiresAt: NOW + 0.5,
        result: state,
      })),
    );
    expect(new Set(seen).size).toBe(40);
  });

  it("runs exclusive transactions one after another", async () => {
    await db.race((store) =>
      store.exclusively("test", async (tx) => {
        const before = Number((await tx.meta.get("highestRegionId")) ?? 0);
        await new Promise(setImmediate);
        await tx.meta.set("highestRegionId", String(before + 1));
      }),
    );
    expect(await db.store.meta.get("highestRegionId")).toBe("40");
  });

  it("shows a confirmed change of the registry to another node's very next read", async () => {
    const writer = new Registry(db.store);
    let loads = 0;
    const read = new Registry(db.other).cached(() => {
      loads++;
      return db.other.meta.get("policy");
    });
    for (let round = 0; round < 20; round++) {
      await writer.change(async (tx) => {
        await tx.meta.set("policy", `round ${round}`);
        await read();
      });
      expect([await read(), await read()]).toEqual([`round ${round}`, `round ${round}`]);
    }
    expect(loads).toBe(21);
  });
});
