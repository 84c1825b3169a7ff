import { AsyncLocalStorage } from "node:async_hooks";
import { expect, it, vi } from "vitest";
import { applySource } from "../../src/admin/apply/apply.js";
import { Source } from "../../src/admin/apply/source.js";
import { argon2Hash, argon2Matches } from "../../src/keys/slow-hash.js";
import { eachDatabase, operator, ownServer } from "../support/server.js";

vi.mock("../../src/keys/slow-hash.js", { spy: true });
const real = await vi.importActual("../../src/keys/slow-hash.js");

eachDatabase((database) => {
  it("hashes and compares supplied secrets outside the lock, also when others apply at the same time", async () => {
    const server = await ownServer({ database });
    const { registry } = server.core;
    const locked = new AsyncLocalStorage();
    const change = registry.change.bind(registry);
    vi.spyOn(registry, "change").mockImplementation((work) => change((tx) => locked.run(true, work, tx)));
    const calls = new Set();
    for (const [name, spy] of Object.entries({ argon2Hash, argon2Matches })) {
      vi.mocked(spy).mockImplementation((...args) => {
        calls.add(`${name} ${locked.getStore() ? "locked" : "free"}`);
        return real[name](...args);
      });
    }

    const client = { confidential: true, grantTypes: ["client_credentials"], scopes: [] };
    const clients = ["one", "two"].map((identifier) => ({ ...client, identifier, secret: `secret of ${identifier}` }));
    await Promise.all([1, 2, 3].map(() => applySource(server.core, operator, new Source({ clients }))));
    expect([...calls]).toEqual(["argon2Hash free", "argon2Matches free"]);
    for (const { identifier: client_id, secret: client_secret } of clients) {
      const answer = await server.post("/oauth/token", { grant_type: "client_credentials", client_id, client_secret });
      expect(answer.status).toBe(200);
    }
  });
});
