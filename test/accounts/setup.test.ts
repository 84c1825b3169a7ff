import { expect, it } from "vitest";
import { DAY } from "../../src/config/clock.js";
import { eachDatabase, operator, ownServer, password } from "../support/server.js";
import { explanation } from "./visiting.js";

const usersOf = async (server) => (await server.core.builtIn.users.search()).users;

it("creates an administrator through the printed link, and signs them in", async () => {
  const server = await ownServer({ path: "/sso" });
  expect((await server.browser().open("/")).text).toContain("There is no administrator yet");
  const page = await server.browser().open(await server.core.builtIn.setup.link());
  const done = await page.submit({ username: "Ada", email: "ada@example.org", password }, { follow: false });
  expect(done.location).toBe(`${server.issuer}/admin`);
  expect(await usersOf(server)).toMatchObject([{ sub: "ada", admin: true, emailVerified: true }]);
  expect((await page.browser.open("/")).text).toContain("Administration");
  expect(await server.core.builtIn.setup.link()).toBeUndefined();
});

it("shows each mistake at its field, keeps what was typed and leaves the link usable", async () => {
  const server = await ownServer();
  const page = await server.browser().open(await server.core.builtIn.setup.link());
  const again = await page.submit({ username: "ada", email: "ada@", password: "short" });
  expect(again.status).toBe(400);
  expect(again.text).toMatch(/Use an address such as.*at least 8 characters/);
  await again.submit({ email: "", password });
  expect(await usersOf(server)).toMatchObject([{ username: "ada", email: null }]);
});

it("is closed without its token, with another kind of token, and after a day", async () => {
  const server = await ownServer();
  const { links, setup } = server.core.builtIn;
  const link = await setup.link();
  const page = await server.browser().open(link);
  const { url } = await links.reset(operator, (await server.addUser()).sub);
  for (const token of ["", "guessed", new URL(url).searchParams.get("token")]) {
    expect((await page.browser.open(`/setup?token=${token}`)).status).toBe(403);
    expect((await page.submit({ token, username: "eve", password })).status).toBe(403);
  }
  server.clock.advance(DAY);
  const late = await page.submit({ username: "eve", password });
  expect((await explanation(server, late)).cause).toContain("expired");
  expect(await usersOf(server)).toMatchObject([{ admin: false }]);
});

eachDatabase((database) => {
  it("creates one administrator when several links are used at once", async () => {
    const server = await ownServer({ database });
    const links = [await server.core.builtIn.setup.link(), await server.core.builtIn.setup.link()];
    const pages = await Promise.all([...links, ...links].map((link) => server.browser().open(link)));
    const answers = await Promise.all(
      pages.map((page, index) => page.submit({ username: `admin${index}`, password }, { follow: false })),
    );
    expect(answers.map(({ status }) => status).sort()).toEqual([303, 403, 403, 403]);
    expect(await usersOf(server)).toHaveLength(1);
  });

  it("closes for good once an administrator has existed, however they came and went", async () => {
    const server = await ownServer({ database });
    const page = await server.browser().open(await server.core.builtIn.setup.link());
    await server.core.store.users.delete((await server.addUser({ admin: true })).sub);
    await server.restart();
    expect(await server.core.builtIn.setup.link()).toBeUndefined();
    expect((await page.submit({ username: "eve", password })).status).toBe(403);
    expect(await usersOf(server)).toEqual([]);
  });
});
