import { describe, expect, it } from "vitest";
import { DAY, HOUR } from "../../src/config/clock.js";
import { eachDatabase, operator, useServer } from "../support/server.js";
import { useMailingServer } from "./mailbox.js";
import { appearance, behindProxy, explanation, isSignedIn, visitor } from "./visiting.js";

const password = "a new password";

async function forgot(browser, username: string) {
  return (await (await browser.open("/login")).click("Forgot your password?")).submit({ username });
}

describe("a forgotten password", () => {
  const server = useMailingServer({ settings: behindProxy });

  it("is reset through the mailed link, which ends every session and token, and tells the owner", async () => {
    const [user, app, earlier] = [await server.addUser(), await server.addClient(), server.browser()];
    const tokens = await app.signIn(user, { scope: "openid offline_access" }, earlier);
    expect((await forgot(visitor(server), user.email.toUpperCase())).text).toContain("valid for 1 hour");
    const link = await server.lastLinkTo(user.email);
    expect(await isSignedIn(earlier)).toBe(true);

    const done = await (await server.browser().open(link)).submit({ password });
    expect(done.text).toContain("Your password is saved");
    expect(await isSignedIn(earlier)).toBe(false);
    expect((await app.refresh(tokens.refresh_token)).body.error).toBe("invalid_grant");
    expect((await server.browser().login(user)).status).toBe(400);
    expect((await server.browser().login({ ...user, password })).status).toBe(200);
    expect((await server.mailTo(user.email)).at(-1).subject).toBe("Your password for Portico was changed");
    const written = JSON.stringify([server.log, await server.core.activity.list({}, 1000)]);
    expect(written).not.toContain(new URL(link).searchParams.get("token"));
  });

  it("leads back to the app whose login asked for the link, in that browser alone", async () => {
    const app = await server.addClient({ skipConsent: true });
    async function linkFromApp() {
      const { username, email } = await server.addUser();
      const login = await visitor(server).open(app.authorizeUrl({ state: "on the way" }));
      await (await login.click("Forgot your password?")).submit({ username });
      return { browser: login.browser, link: await server.lastLinkTo(email) };
    }
    const { browser, link } = await linkFromApp();
    const { callback } = await (await browser.open(link)).submit({ password });
    expect([callback.state, (await app.exchange(callback.code)).status]).toEqual(["on the way", 200]);
    const second = await linkFromApp();
    expect((await (await browser.open(second.link)).submit({ password })).path).toBe("/account");
  });

  it("gets the same answer whether or not a mail is sent", async () => {
    const users = [{}, { active: false }, { emailVerified: false }].map((input) => server.addUser(input));
    const addresses = [...(await Promise.all(users)).map(({ email }) => email), "nobody@example.org"];
    const pages = await Promise.all(addresses.map((address) => forgot(visitor(server), address)));
    for (const page of pages) expect(appearance(page)).toEqual(appearance(pages[0]));
    const counts = await Promise.all(addresses.map(async (address) => (await server.mailTo(address)).length));
    expect(counts).toEqual([1, 0, 0, 0]);
  });

  it.each([
    [null, "Passwort für Portico zurücksetzen"],
    ["en-US", "Reset your password for Portico"],
  ])("is answered in the user's language (%s), else in the browser's", async (locale, subject) => {
    const { email } = await server.addUser({ locale });
    await (await server.browser({ "accept-language": "de" }).open("/password/forgot")).submit({ username: email });
    expect(await server.mailTo(email)).toMatchObject([{ subject }]);
  });

  it("cannot flood a mailbox, nor take away the links that its owner has", async () => {
    const user = await server.addUser();
    await Promise.all(Array.from({ length: 5 }, () => forgot(visitor(server), user.username)));
    const mails = await server.mailTo(user.email);
    expect(mails).toHaveLength(3);
    for (const { link } of mails) expect((await server.browser().open(link)).status).toBe(200);
    await (await server.browser().open(mails[0].link)).submit({ password });
    expect((await server.browser().open(mails[1].link)).status).toBe(400);
  });

  it("is asked for at most 20 times an hour from one address", async () => {
    const page = await visitor(server).open("/password/forgot");
    await Promise.all(Array.from({ length: 20 }, () => page.submit({ username: "nobody" })));
    const refused = await page.submit({ username: "nobody" });
    expect([refused.status, refused.headers.has("retry-after")]).toEqual([429, true]);
    expect((await explanation(server, refused)).cause).toContain("20 times");
  });

  it("leads back to the sign-in that was under way", async () => {
    const [user, app] = [await server.addUser(), await server.addClient({ skipConsent: true })];
    const question = await (await server.browser().open(app.authorizeUrl())).click("Forgot your password?");
    const login = await question.click("Back to sign-in");
    expect((await login.submit({ username: user.username, password: user.password })).callback).toHaveProperty("code");
  });
});

describe("without a mail server", () => {
  const server = useServer();

  it("sends the forgetful to an administrator", async () => {
    const page = await server.browser().open("/password/forgot");
    expect([page.forms, page.text]).toEqual([[], expect.stringContaining("Ask an administrator")]);
  });

  it("gives the administrator an invitation to pass on, which lasts seven days", async () => {
    const user = await server.addUser({ password: undefined });
    const { url, mailedTo } = await server.core.builtIn.links.invite(operator, user.sub);
    expect(mailedTo).toBeNull();
    server.clock.advance(6.9 * DAY);
    const page = await server.browser().open(url);
    expect(page.text).toContain(user.username);
    expect((await page.submit({ password: "short" })).text).toContain("at least 8 characters");
    expect((await page.submit({ password })).path).toBe("/account");
  });

  it("issues no link for a deactivated user", async () => {
    const { sub } = await server.addUser({ active: false });
    await expect(server.core.builtIn.links.invite(operator, sub)).rejects.toThrow("is deactivated");
  });
});

eachDatabase((database) => {
  const server = useServer({ database });

  async function openedLink() {
    const user = await server.addUser();
    const { url } = await server.core.builtIn.links.reset(operator, user.sub);
    return { user, page: await server.browser().open(url) };
  }

  it("lets a link be opened often, and used once even in parallel", async () => {
    const { user, page } = await openedLink();
    const pages = await Promise.all(Array.from({ length: 6 }, () => server.browser().open(page.url)));
    const answers = await Promise.all(pages.map((each, index) => each.submit({ password: password + index })));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 400, 400, 400, 400, 400]);
    const winner = answers.findIndex(({ status }) => status === 200);
    expect((await server.browser().login({ ...user, password: password + winner })).status).toBe(200);
  });

  it.each([
    ["it expires", () => server.clock.advance(HOUR)],
    ["another is issued", (sub) => server.core.builtIn.links.invite(operator, sub)],
    ["the address changes", (sub) => server.core.builtIn.users.update(operator, sub, { email: `${sub}@new.example` })],
    ["the address is distrusted", (sub) => server.core.builtIn.users.update(operator, sub, { emailVerified: false })],
    ["the password changes", (sub) => server.core.builtIn.users.update(operator, sub, { password: "something else" })],
    ["the user is deactivated", (sub) => server.core.builtIn.users.update(operator, sub, { active: false })],
    ["the user is deleted", (sub) => server.core.builtIn.users.remove(operator, sub)],
  ])("ends a link when %s", async (_, change) => {
    const { user, page } = await openedLink();
    await change(user.sub);
    const refused = await page.submit({ password });
    expect([refused.status, refused.text]).toEqual([400, expect.stringContaining("This link does not work")]);
    expect((await explanation(server, refused)).action).toBe("invalid_link");
    expect((await server.browser().login({ ...user, password })).status).toBe(400);
  });
});
