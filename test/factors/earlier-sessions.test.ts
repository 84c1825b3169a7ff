import { expect, it, vi } from "vitest";
import { eachDatabase, operator, useServer } from "../support/server.js";
import { enrolApp, isSignedIn, userWithApp, userWithPasskey } from "./authenticators.js";

eachDatabase((database) => {
  const server = useServer({ database });

  it("asks a session from before the enrolment for the factor, wherever it goes", async () => {
    const [user, app] = [await server.addUser({ admin: true }), await server.addClient({ skipConsent: true })];
    const earlier = await server.loggedIn(user);
    const { phone } = await enrolApp(server, await server.loggedIn(user));
    for (const target of ["/admin", `/admin/users/${user.sub}`, "/device", "/account/security", app.authorizeUrl()]) {
      const { path, location } = await earlier.open(target);
      expect([path, location], target).toEqual(["/login/second-factor", undefined]);
    }
    const question = await earlier.open(app.authorizeUrl());
    expect((await question.submit({ code: phone.nextCode() })).callback).toHaveProperty("code");
  });

  it("does not let a factor that was removed vouch for a session once the owner has their own", async () => {
    const { user, browser: intruder } = await userWithApp(server);
    await (await intruder.open("/account/security")).press("Remove the app");
    const owner = await server.loggedIn(user);
    await enrolApp(server, owner);
    expect([await isSignedIn(intruder), await isSignedIn(owner)]).toEqual([false, true]);
  });

  it("keeps a member signed in who removes their only factor and adds another", async () => {
    const { browser } = await userWithApp(server);
    await (await browser.open("/account/security")).press("Remove the app");
    await enrolApp(server, browser);
    expect(await isSignedIn(browser)).toBe(true);
  });

  it.each([
    ["a passkey", async ({ passkey }, login) => login.submit({ credential: passkey.get(login) })],
    [
      "a recovery code",
      async ({ user: { username, password }, recoveryCodes }, login) =>
        (await login.submit({ username, password })).submit({ code: recoveryCodes[0] }),
    ],
  ])("starts no session with %s that is reset while it is being checked", async (_, logIn) => {
    const member = await userWithPasskey(server);
    const { sessions } = server.core.builtIn;
    const start = sessions.start.bind(sessions);
    vi.spyOn(sessions, "start").mockImplementationOnce(async (c, login) => {
      await server.core.factors.reset(operator, member.user.sub);
      return start(c, login);
    });
    await logIn(member, await server.browser().open("/login"));
    expect(await sessions.ofUser(member.user.sub)).toEqual([]);
  });
});
