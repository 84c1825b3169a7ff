import { describe, expect, it } from "vitest";
import { DAY } from "../../src/config/clock.js";
import { browserName } from "../../src/web/accounts/browser-name.js";
import { eachDatabase, ownServer } from "../support/server.js";
import { useMailingServer } from "./mailbox.js";
import { explanation, isSignedIn } from "./visiting.js";

const FIREFOX = "Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0";

async function accountOf(server, input = {}) {
  const user = await server.addUser(input);
  const browser = await server.loggedIn(user);
  const stored = () => server.core.builtIn.users.get(user.sub);
  return { user, browser, stored, page: await browser.open("/account") };
}

describe("the profile", () => {
  const server = useMailingServer();

  it("is saved, shown as text and given to apps", async () => {
    const { user, page, browser } = await accountOf(server, { familyName: "Old" });
    await server.addRegion({ name: "Köln", ambassadors: [user] });
    const saved = await page.submit({ givenName: ' <i>"Ada ', familyName: "", locale: "fr-FR" });
    expect(saved.text).toMatch(/Your profile is saved.*Köln \(ambassador\)/);
    expect(saved.html + (await browser.open("/")).html).not.toContain("<i>");
    const app = await server.addClient();
    const { body } = await app.userinfo((await app.signIn(user, { scope: "openid profile" })).access_token);
    expect(body).toMatchObject({ name: '<i>"Ada', locale: "fr-FR" });
  });

  it.each(["pt-BR", "tlh", "de-DE-u-co-phonebk"])("keeps the language %s, which it does not offer", async (locale) => {
    const { page, stored } = await accountOf(server, { locale });
    await page.submit({ givenName: "Ada" });
    expect(await stored()).toMatchObject({ givenName: "Ada", locale });
  });

  it("changes nothing on a mistake, and keeps what was typed", async () => {
    const { page, stored } = await accountOf(server);
    const again = await page.submit({ givenName: "Ada", picture: "javascript:alert(1)" });
    expect([again.status, again.text]).toEqual([400, expect.stringContaining("Use the https address of an image")]);
    expect(again.form(["givenName"]).values.get("givenName")).toBe("Ada");
    expect((await stored()).givenName).toBeNull();
  });

  it("sets no privileged field", async () => {
    const { page, stored } = await accountOf(server, { emailVerified: false });
    const before = await stored();
    const privileged = { admin: "true", username: "root", email: "x@example.org", emailVerified: "true", sub: "root" };
    await page.send(page.form(["givenName"]), { givenName: "Eve", ...privileged });
    expect(await stored()).toEqual({ ...before, givenName: "Eve" });
  });
});

it("offers no change of address without a mail server", async () => {
  const { page, user, stored } = await accountOf(await ownServer());
  expect(page.hasField("email")).toBe(false);
  const form = { ...page.form(["password"]), action: `${page.url}/email` };
  expect((await page.send(form, { email: "new@example.org", currentPassword: user.password })).status).toBe(400);
  expect((await stored()).email).toBe(user.email);
});

it.each([
  [FIREFOX, "Firefox, Linux"],
  ["Mozilla/5.0 (Linux; Android 10; K) AppleWebKit/537.36 Chrome/140.0 Mobile Safari/537.36", "Chrome, Android"],
  ["Mozilla/5.0 (iPhone; CPU iPhone OS 18_6 like Mac OS X) Version/18.6 Mobile Safari/604.1", "Safari, iPhone"],
  ["Mozilla/5.0 (Windows NT 10.0; Win64; x64) Chrome/140.0 Safari/537.36 Edg/140.0", "Edge, Windows"],
  ["curl/8.0", undefined],
])("names the browser %s", (userAgent, name) => expect(browserName(userAgent)).toBe(name));

eachDatabase((database) => {
  const server = useMailingServer({ database });

  it("changes the password only with the current one, and signs out everything but this browser", async () => {
    const { user, page, browser } = await accountOf(server);
    const [app, other, thief] = [await server.addClient(), server.browser(), server.browser()];
    const [here, there] = [await app.signIn(user, {}, browser), await app.signIn(user, {}, other)];
    thief.cookies.set("portico_session", browser.cookies.get("portico_session"));
    const password = "a new password";
    const refused = await page.submit({ currentPassword: "a guess", password });
    expect((await explanation(server, refused)).cause).toContain("was wrong");
    expect(await isSignedIn(other)).toBe(true);

    expect((await page.submit({ currentPassword: user.password, password })).text).toContain("password is changed");
    expect(await Promise.all([browser, other, thief].map(isSignedIn))).toEqual([true, false, false]);
    expect((await app.refresh(here.refresh_token)).status).toBe(200);
    expect((await app.refresh(there.refresh_token)).status).toBe(400);
    expect((await server.browser().login({ ...user, password })).status).toBe(200);
    expect(await server.mailTo(user.email)).toMatchObject([{ subject: "Your password for Portico was changed" }]);
  });

  async function askForAddress({ user, page }, email = `${user.sub}@new.example`) {
    const answer = await page.submit({ email, currentPassword: user.password });
    return { email, answer, link: await server.lastLinkTo(email) };
  }

  it("changes the address once it is confirmed, after a login if need be, and tells the old one", async () => {
    const account = await accountOf(server);
    const { user, page, stored } = account;
    expect((await page.submit({ email: "x@new.example", currentPassword: "a guess" })).status).toBe(400);
    const { email, link } = await askForAddress(account);
    const login = await server.browser().open(link);
    const question = await login.submit({ username: user.username, password: user.password });
    expect((await stored()).email).toBe(user.email);
    expect((await question.press("Use this address")).text).toContain("Your address is changed");
    expect(await stored()).toMatchObject({ email, emailVerified: true });
    expect(await server.mailTo(user.email)).toMatchObject([{ subject: "Your address for Portico was changed" }]);
    expect(await server.mailTo("x@new.example")).toEqual([]);
    expect((await question.press("Use this address")).status).toBe(400);
  });

  it("takes no confirmation from another account, none that was replaced, and none after a day", async () => {
    const [account, other] = [await accountOf(server), await accountOf(server)];
    const [first, second] = [await askForAddress(account, "first@new.example"), await askForAddress(account)];
    expect((await other.browser.open(second.link)).status).toBe(400);
    expect((await account.browser.open(first.link)).status).toBe(400);
    expect((await account.browser.open(second.link)).status).toBe(200);
    server.clock.advance(DAY);
    expect((await account.browser.open(second.link)).status).toBe(400);
  });

  it("tells only the mailbox's owner that an address is taken", async () => {
    const [account, owner] = [await accountOf(server), await server.addUser()];
    const { answer, link } = await askForAddress(account, owner.email);
    expect(answer.text).toContain("A link is on its way");
    const refused = await (await account.browser.open(link)).press("Use this address");
    expect(refused.text).toContain("Another account has this address");
    expect((await account.stored()).email).toBe(account.user.email);
  });

  it("sends at most five confirmations an hour", async () => {
    const { user, page } = await accountOf(server);
    const ask = () => page.submit({ email: "flooded@example.org", currentPassword: user.password });
    for (let count = 0; count < 5; count++) await ask();
    expect((await ask()).text).toContain("Too many attempts");
    expect(await server.mailTo("flooded@example.org")).toHaveLength(5);
  });

  it("withdraws one app's tokens and remembered consent, for this user alone", async () => {
    const { user, browser } = await accountOf(server);
    const [wiki, chat] = [await server.addClient({ name: "Wiki" }), await server.addClient({ name: "Chat" })];
    const consent = await browser.open(wiki.authorizeUrl({ scope: "openid email" }));
    const { code } = (await consent.submit({ decision: "approve", remember: "on" })).callback;
    const { body: tokens } = await wiki.exchange(code);
    const [kept, others] = [await chat.signIn(user, {}, browser), await wiki.signIn(await server.addUser())];
    const page = await browser.open("/account");
    expect(page.text).toMatch(/Wiki.*See your email address/);

    expect((await page.submit({ client: wiki.identifier })).text).not.toContain("Wiki");
    expect((await wiki.userinfo(tokens.access_token)).status).toBe(401);
    expect((await wiki.refresh(tokens.refresh_token)).body.error).toBe("invalid_grant");
    expect((await browser.open(wiki.authorizeUrl())).hasField("decision")).toBe(true);
    expect((await chat.refresh(kept.refresh_token)).status).toBe(200);
    expect((await wiki.refresh(others.refresh_token)).status).toBe(200);
    expect((await page.submit({ client: "no\0such" })).status).toBe(200);
  });

  it("ends one other session with its tokens, or all of them, and never another user's", async () => {
    const { user, browser } = await accountOf(server);
    const [app, laptop] = [await server.addClient(), server.browser({ "user-agent": FIREFOX })];
    const phone = await server.loggedIn(user);
    const tokens = await app.signIn(user, {}, laptop);
    const stranger = await accountOf(server);
    const page = await browser.open("/account");

    await page.submit({ sid: (await server.core.builtIn.sessions.ofUser(stranger.user.sub))[0].sid });
    expect(page.text).toContain("Firefox, Linux");
    await page.press("End session");
    expect(await Promise.all([laptop, phone].map(isSignedIn))).toEqual([false, true]);
    expect((await app.refresh(tokens.refresh_token)).status).toBe(400);
    await page.press("End all other sessions");
    expect(await Promise.all([browser, phone, stranger.browser].map(isSignedIn))).toEqual([true, false, true]);
  });
});
