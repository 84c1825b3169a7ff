import { expect, it } from "vitest";
import { MINUTE } from "../../src/config/clock.js";
import { hashingThreads } from "../../src/keys/slow-hash.js";
import { eachDatabase, operator, ownServer, useServer } from "../support/server.js";
import { appearance, behindProxy, explanation, isSignedIn, visitor } from "./visiting.js";

const limits = { loginFailuresPerAccount: 3, loginFailuresPerAddress: 5 };

eachDatabase((database) => {
  const server = useServer({ database, settings: { ...limits, ...behindProxy } });
  const guess = (username: string, browser = visitor(server)) => browser.login({ username, password: "a guess" });

  async function useUpGuesses(username: string) {
    for (const spelling of [username, username.toUpperCase(), ` ${username} `]) await guess(spelling);
  }

  it("stops guesses from many addresses and in any letter case, until the window ends", async () => {
    const user = await server.addUser();
    await useUpGuesses(user.username);
    const page = await visitor(server).login(user);
    expect([page.status, page.text]).toEqual([429, expect.stringContaining("Try again in 15 minutes")]);
    expect(Number(page.headers.get("retry-after"))).toBeGreaterThan(800);
    expect(await explanation(server, page)).toMatchObject({ sub: user.sub, cause: expect.stringContaining("3 wrong") });
    server.clock.advance(15 * MINUTE);
    expect((await visitor(server).login(user)).status).toBe(200);
  });

  it("throttles a name that is no account's just the same", async () => {
    const { username } = await server.addUser();
    for (const name of [username, "nobody"]) await useUpGuesses(name);
    expect(appearance(await guess("nobody"))).toEqual({ ...appearance(await guess(username)), status: 429 });
  });

  it("gives no further guesses under the address, and does not show that it belongs to the name", async () => {
    const user = await server.addUser();
    await useUpGuesses(user.username);
    const page = await visitor(server).login({ ...user, username: user.email });
    expect(appearance(page)).toEqual(appearance(await guess("unrelated@example.org")));
    expect((await explanation(server, page)).cause).toContain("3 wrong passwords for this account");
  });

  it("stops one address that tries many accounts, and no other address", async () => {
    const [user, browser] = [await server.addUser(), visitor(server)];
    for (const name of "abcde") await guess(name, browser);
    expect((await browser.login(user)).status).toBe(429);
    expect((await visitor(server).login(user)).status).toBe(200);
  });

  it("does not let a burst of guesses pass before the first is counted", async () => {
    const { username } = await server.addUser();
    const pages = await Promise.all(Array.from({ length: 20 }, () => guess(username)));
    const checked = pages.filter(({ status }) => status !== 429);
    expect(checked.length).toBeLessThan(limits.loginFailuresPerAccount + hashingThreads());
  });

  it("lets the owner in from a browser that has signed in before, whatever strangers try", async () => {
    const user = await server.addUser();
    const own = await server.loggedIn(user);
    own.cookies.delete("portico_session");
    await useUpGuesses(user.username);
    await own.login(user);
    expect(await isSignedIn(own)).toBe(true);
  });

  it("throttles a known browser too, and knows it for its own account only", async () => {
    const [user, other] = [await server.addUser(), await server.addUser()];
    const own = await server.loggedIn(user);
    await useUpGuesses(other.username);
    expect((await own.login(other)).status).toBe(429);
    for (let count = 0; count < 3; count++) await guess(user.username, own);
    expect((await own.login(user)).status).toBe(429);
  });

  it("lets a locked-out owner in through a reset link", async () => {
    const user = await server.addUser();
    await useUpGuesses(user.username);
    const { url } = await server.core.builtIn.links.reset(operator, user.sub);
    await (await visitor(server).open(url)).submit({ password: "a new password" });
    expect((await visitor(server).login({ ...user, password: "a new password" })).status).toBe(200);
  });

  it("shares the count with the password grant", async () => {
    const [user, app] = [await server.addUser(), await server.addClient({ grantTypes: ["password"] })];
    for (let count = 0; count < 3; count++) await app.password({ ...user, password: "a guess" });
    expect((await visitor(server).login(user)).status).toBe(429);
  });

  it("throttles guesses at the current password on the account page", async () => {
    const user = await server.addUser();
    const page = await (await server.loggedIn(user)).open("/account");
    const change = (currentPassword) => page.submit({ currentPassword, password: "a new password" });
    for (let count = 0; count < 3; count++) await change("a guess");
    expect((await change(user.password)).text).toContain("Too many attempts");
  });
});

it("ignores X-Forwarded-For from a peer that is no trusted proxy, and keeps the count over a restart", async () => {
  const server = await ownServer({ settings: limits });
  for (const username of "abcde") await visitor(server).login({ username, password: "a guess" });
  await server.restart();
  expect((await visitor(server).login(await server.addUser())).status).toBe(429);
});
