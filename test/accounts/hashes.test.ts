import { hash as argon2 } from "@node-rs/argon2";
import { hash as bcrypt } from "@node-rs/bcrypt";
import { expect, it, vi } from "vitest";
import { importedHash, noteCheckMillis, slowestCheckMillis } from "../../src/accounts/imported-hashes.js";
import { argon2Matches } from "../../src/keys/slow-hash.js";
import { ownServer, password, useServer } from "../support/server.js";

vi.mock("../../src/keys/slow-hash.js", { spy: true });

const CURRENT = /^\$argon2id\$v=19\$m=19456,t=2,p=1\$/;
const server = useServer();

it.each([
  ["bcrypt $2b$", () => bcrypt(password, 4)],
  ["bcrypt $2y$", async () => (await bcrypt(password, 4)).replace(/^\$2.\$/, "$2y$")],
  ["argon2i", () => argon2(password, { algorithm: 1, memoryCost: 1024 })],
  ["weaker argon2id", () => argon2(password, { memoryCost: 1024 })],
])("upgrades a %s hash at the first login, and not at a failed one", async (_, hashed) => {
  const { users } = server.core.store;
  const [user, passwordHash] = [await server.addUser(), importedHash.parse(await hashed())];
  await users.update(user.sub, { passwordHash });
  for (const wrong of ["not the password", `${password}\0`, "x".repeat(1000)]) {
    expect((await server.browser().login({ ...user, password: wrong })).status).toBe(400);
  }
  expect((await users.find(user.sub)).passwordHash).toBe(passwordHash);
  await server.loggedIn(user);
  expect((await users.find(user.sub)).passwordHash).toMatch(CURRENT);
  expect((await server.browser().login(user)).status).toBe(200);
});

it.each([
  ["5f4dcc3b5aa765d61d8327deb882cf99", "neither"],
  [`$2y$10$${"a".repeat(52)}`, "neither"],
  [`$2y$15$${"a".repeat(53)}`, "too costly"],
  [`$argon2id$v=19$m=4194304,t=1,p=1$${"A".repeat(22)}$${"A".repeat(43)}`, "too costly"],
])("does not import the hash %s", (hash, reason) => {
  expect(importedHash.safeParse(hash).error.issues[0].message).toContain(reason);
});

it("does the same slow work for every failure, so that its time gives no account away", async () => {
  const accounts = [{}, { active: false }, { password: undefined }].map((input) => server.addUser(input));
  for (const { username } of [{ username: "nobody" }, ...(await Promise.all(accounts))]) {
    vi.mocked(argon2Matches).mockClear();
    await server.browser().login({ username, password: "a guess" });
    expect(vi.mocked(argon2Matches).mock.calls).toEqual([[expect.stringMatching(CURRENT), "a guess"]]);
  }
});

it("draws out the failure of an unknown name to the time of the slowest imported hash", async () => {
  const { core } = await ownServer();
  await noteCheckMillis(core.store, 200);
  const start = performance.now();
  await core.builtIn.login.attempt({ username: "nobody", password: "a guess", address: "192.0.2.1" });
  expect(performance.now() - start).toBeGreaterThanOrEqual(200);
});

it("times Portico's own hash too, or an account with a quicker imported one would stand out", async () => {
  vi.mocked(argon2Matches).mockClear();
  await slowestCheckMillis([await bcrypt(password, 4)]);
  expect(argon2Matches).toHaveBeenCalledWith(expect.stringMatching(CURRENT), expect.anything());
});
