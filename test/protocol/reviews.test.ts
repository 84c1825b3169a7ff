import { expect, it } from "vitest";
import { MINUTE } from "../../src/config/clock.js";
import { addGrant } from "../store/rows.js";
import { eachDatabase, operator, ownServer } from "../support/server.js";

eachDatabase((database) => {
  /** A client with grants of these users, who are in no region. `onLookup` stands for a host's slowness or faults. */
  async function setting(subs: string[], onLookup = async (_sub: string) => {}) {
    const server = await ownServer({ database });
    const { identifier: clientId } = await server.addClient();
    await server.core.store.transaction(async (tx) => {
      for (const sub of subs) await addGrant(tx, { clientId, sub });
    });
    const lookups = [];
    server.core.reviews.carryOutWith(async (sub) => {
      lookups.push(sub);
      await onLookup(sub);
      return undefined;
    });
    return {
      server,
      lookups,
      demand: (requiredRegions) => server.core.clients.update(operator, clientId, { requiredRegions }),
      async holders() {
        await server.core.outbox.deliverDue();
        return server.core.store.grants.holders(clientId, "", 10);
      },
    };
  }

  it("ends the grants of more users than one stretch covers", async () => {
    const { demand, holders } = await setting(Array.from({ length: 1002 }, (_, index) => `user-${index}`));
    await demand([1]);
    await expect.poll(holders).toEqual([]);
  });

  it("goes on once after a stretch that outlasted its claim and was begun again", async () => {
    const { server, demand, holders, lookups } = await setting(["a", "b", "c"], async () => {
      server.clock.advance(lookups.length === 1 ? 2 * MINUTE : 10_000);
      if (lookups.length === 1) await expect.poll(() => lookups).toEqual(["a", "a"]);
    });
    await demand([1]);
    await expect.poll(holders).toEqual([]);
    expect(lookups.filter((sub) => sub !== "a")).toEqual(["b", "c"]);
  });

  it("passes over a user whose lookup fails, names them in the log, and comes back to them", async () => {
    let faulty = "b";
    const { server, demand, holders } = await setting(["a", "b", "c"], async (sub) => {
      if (sub === faulty) throw new Error("No such column");
    });
    await demand([1]);
    await expect.poll(holders).toEqual(["b"]);
    expect(await server.core.activity.list({ action: "review.failed" }, 1)).toMatchObject([
      { sub: "b", cause: "No such column" },
    ]);
    faulty = "";
    server.clock.advance(MINUTE);
    await expect.poll(holders).toEqual([]);
  });

  it("ends no grant once the demand has been taken back", async () => {
    const { demand, holders } = await setting(["a", "b"], async () => void (await demand([])));
    await demand([1]);
    expect(await holders()).toEqual(["a", "b"]);
  });

  it("breaks off at a stop, and goes on after the restart", async () => {
    let stopped: Promise<void> | undefined;
    const { server, demand, holders, lookups } = await setting(["a", "b", "c"], async () => {
      stopped ??= server.stop();
    });
    await demand([1]);
    await stopped;
    expect(lookups).toEqual(["a"]);
    expect(server.log.filter(({ level }) => level === "warn")).toEqual([]);
    await server.restart();
    await expect.poll(holders).toEqual([]);
  });
});
