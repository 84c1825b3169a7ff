import { TOTP } from "otpauth";
import { expect, it } from "vitest";
import { MINUTE } from "../../src/config/clock.js";
import { operator, useServer } from "../support/server.js";
import { isSignedIn } from "./visiting.js";

const server = useServer();

async function enrol(user) {
  const page = await (await server.loggedIn(user)).open("/account/security/app");
  const secret = /(?:\b[A-Z2-7]{4} ?){8}|[A-Z2-7]{32}/.exec(page.text)[0].replaceAll(" ", "");
  function nextCode() {
    return new TOTP({ secret }).generate({ timestamp: server.clock.now() });
  }
  await page.submit({ code: nextCode() });
  server.clock.advance(MINUTE);
  return nextCode;
}

it.each(["reset", "invite"])("is asked for after a link from %s", async (issue) => {
  const user = await server.addUser();
  const nextCode = await enrol(user);
  const { url } = await server.core.builtIn.links[issue](operator, user.sub);
  const question = await (await server.browser().open(url)).submit({ password: "a new password" });
  expect(await isSignedIn(question.browser)).toBe(false);
  expect((await question.submit({ code: nextCode() })).text).toContain("Your password is saved");
});

it("makes the password grant answer a right password like a wrong one", async () => {
  const [user, app] = [await server.addUser(), await server.addClient({ grantTypes: ["password"] })];
  expect((await app.password(user)).status).toBe(200);
  await enrol(user);
  const [right, wrong] = [await app.password(user), await app.password({ ...user, password: "a guess" })];
  const words = ({ body }) => `${body.error} ${body.error_description}`.replace(/\w{4}-\w{4}/, "");
  expect(words(right)).toMatch(/^invalid_grant/);
  expect(words(right)).toBe(words(wrong));
});

it("keeps a session from before the enrolment out of the account until it shows the factor", async () => {
  const user = await server.addUser();
  const page = await (await server.loggedIn(user)).open("/account");
  const nextCode = await enrol(user);
  const question = await page.submit({ currentPassword: user.password, password: "a thief's password" });
  expect(question.path).toBe("/login/second-factor");
  expect((await server.browser().login(user)).path).toBe("/login/second-factor");
  expect((await question.submit({ code: nextCode() })).path).toBe("/account");
});
