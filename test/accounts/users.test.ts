import { expect, it } from "vitest";
import { newUserRow } from "../../src/accounts/user-fields.js";
import { eachDatabase, operator, ownServer, useServer } from "../support/server.js";

eachDatabase((database) => {
  const server = useServer({ database });
  const users = () => server.core.builtIn.users;
  const add = (input) => users().add(operator, input);
  const fulfilled = async (attempts) =>
    (await Promise.allSettled(attempts)).filter(({ status }) => status === "fulfilled");

  it.each([
    ["Jürgen M", "juergen-m"],
    ["Zoë O'Brien", "zoe-o-brien"],
    ["Straße", "strasse"],
    ["client:wiki", "client-wiki"],
    ["4711", "4711"],
    ["Иван2", expect.stringMatching(/^user-\d{8}$/)],
    ["李雷", expect.stringMatching(/^user-\d{8}$/)],
  ])("gives %s the sub %s", async (username, sub) => {
    expect(await add({ username })).toMatchObject({ username, sub });
  });

  it("keeps a sub through a renaming, and never gives it out again", async () => {
    await add({ username: "grace" });
    expect((await users().update(operator, "grace", { username: "hopper" })).sub).toBe("grace");
    await expect(users().update(operator, "grace", { sub: "other" })).rejects.toThrow("sub");
    await users().remove(operator, "grace");
    expect((await add({ username: "grace" })).sub).toBe("grace-2");
    await expect(add({ username: "other", sub: "grace" })).rejects.toThrow("never given out again");
  });

  it("does not use up a sub on a user who is refused", async () => {
    await add({ username: "taken" });
    await expect(add({ username: "TAKEN", sub: "12345" })).rejects.toThrow("username: This user name is taken");
    expect((await add({ username: "free", sub: "12345" })).sub).toBe("12345");
  });

  it.each([
    [{ username: " " }, "username: A value is required"],
    [{ username: "a\u200bb" }, "username: Invisible characters"],
    [{ username: "a\u001b[31m" }, "username: Control characters"],
    [{ username: "a".repeat(255) }, "username: Use at most 254"],
    [{ username: "a", sub: "client:wiki" }, "sub: Use up to 255"],
    [{ username: "a", password: "7 chars" }, "password: A password needs at least 8"],
    [{ username: "a", password: "x".repeat(1025) }, "password: A password has at most 1024"],
    [{ username: "a", picture: "http://example.org/a.png" }, "picture: Use the https address"],
    [{ username: "a", locale: "German" }, "locale: Use a language tag"],
    [{ username: "a", passwordHash: "x" }, "passwordHash"],
  ])("refuses bad input with: $1", (input, message) => expect(add(input)).rejects.toThrow(message));

  it("lets no name be another user's address, even when both are added at once", async () => {
    const attempts = [
      { username: "Same@example.org" },
      { username: "b", email: "same@example.org" },
      { username: "ｓame@example.org" },
    ];
    expect(await fulfilled(attempts.map(add))).toHaveLength(1);
    expect(await add({ username: "own@example.org", email: "own@example.org" })).toMatchObject({ emailVerified: true });
  });

  it("withholds an unverified address, until an administrator enters one", async () => {
    const { sub } = await server.addUser({ emailVerified: false });
    await users().update(operator, sub, { givenName: "Ada" });
    expect((await server.core.accounts.find(sub)).email).toBeUndefined();
    await users().update(operator, sub, { email: "entered@example.org" });
    expect((await server.core.accounts.find(sub)).email).toBe("entered@example.org");
  });

  it("keeps the last active administrator, even when all are removed at once", async () => {
    const own = await ownServer({ database });
    const { users } = own.core.builtIn;
    const removals = [
      (sub) => users.remove(operator, sub),
      (sub) => users.update(operator, sub, { admin: false }),
      (sub) => users.update(operator, sub, { active: false }),
    ];
    for (const username of "abc") await users.add(operator, { username, admin: true });
    expect(await fulfilled(removals.map((remove, index) => remove("abc"[index])))).toHaveLength(2);
    const last = (await users.search()).users.find(({ admin, active }) => admin && active);
    for (const remove of removals) await expect(remove(last.sub)).rejects.toThrow("is the last administrator");
  });

  it("finds users by the start of any name or address, each once, over pages", async () => {
    await add({ username: "Müller", email: "müller@example.org", familyName: "Müller" });
    await add({ username: "m2", email: "muell@example.org", givenName: "Müll", familyName: "Müller" });
    for (const username of ["m3", "m4", "m5"]) await add({ username, givenName: "Eva", familyName: "Müller" });
    await add({ username: "m6", email: "müll@example.org" });
    const found = [];
    for (let after: string; after !== null; ) {
      const page = await users().search({ query: " MÜLL", after, limit: 2 });
      found.push(...page.users.map(({ sub }) => sub));
      after = page.next;
    }
    expect(found).toEqual(["mueller", "m6", "m2", "m3", "m4", "m5"]);
    for (const query of ["%", "_", "' or 1=1 --", "\0"]) expect((await users().search({ query })).users).toEqual([]);
    await expect(users().search({ after: "nonsense" })).rejects.toThrow("after: This is not the place");
  });

  it("lets other requests in while a search passes over thousands whom it has shown, and misses no one", async () => {
    const { core } = await ownServer({ database });
    const rows = Array.from({ length: 4500 }, (_, index) => {
      const sub = `u${10_000 + index}`;
      const username = [0, 1999, 2000, 2001, 4499].includes(index) ? `other-${index}` : sub;
      return newUserRow({ username, email: `${sub}@example.org` }, { sub, passwordHash: null, createdAt: 0 });
    });
    const { db } = core.store.sql;
    while (rows.length > 0) await db.insertInto("portico_users").values(rows.splice(0, 900)).execute();
    const { next: after } = await core.builtIn.users.search({ query: "u", limit: 4495 });
    let othersServed = false;
    setImmediate(() => (othersServed = true));
    const last = await core.builtIn.users.search({ query: "u", after });
    expect(othersServed).toBe(true);
    expect([last.users.map(({ sub }) => sub), last.next]).toEqual([
      ["u10000", "u11999", "u12000", "u12001", "u14499"],
      null,
    ]);
  });
});
