import { expect, it } from "vitest";
import { HOUR } from "../../src/config/clock.js";
import { useMailingServer } from "../accounts/mailbox.js";
import { eachDatabase, operator } from "../support/server.js";
import { enrolApp, userWithApp, userWithPasskey } from "./authenticators.js";

eachDatabase((database) => {
  const server = useMailingServer({ database, settings: { siteName: "Kitchen" } });
  const subjects = async (user) => (await server.mailTo(user.email)).map(({ subject }) => subject);
  const notices = (count: number) => Array(count).fill("Your second factors for Kitchen were changed");
  async function callerOf({ sub }) {
    const [{ sid }] = await server.core.builtIn.sessions.ofUser(sub);
    return { sub, sid, address: "127.0.0.1" };
  }

  it("tells a member of every change to their factors but a new name", async () => {
    const { passkeys, codes } = server.core.factors;
    const { user, browser, passkey } = await userWithPasskey(server);
    const caller = await callerOf(user);
    await passkeys.rename(caller, passkey.id, "Visit evil.example");
    expect(await subjects(user)).toEqual(notices(1));

    await enrolApp(server, browser);
    await server.core.factors.renewRecoveryCodes(caller);
    await passkeys.remove(caller, passkey.id);
    await codes.remove(caller);
    expect(await subjects(user)).toEqual(notices(5));
    for (const { body } of await server.mailTo(user.email)) {
      expect(body).toContain(`${server.issuer}/password/forgot`);
      expect(body).not.toContain("evil.example");
    }
  });

  it("tells a member of a reset, in their language", async () => {
    const { user } = await userWithApp(server, { locale: "de" });
    await server.core.factors.reset(operator, user.sub);
    expect(await subjects(user)).toEqual(Array(2).fill("Deine zweiten Faktoren für Kitchen wurden geändert"));
  });

  it("sends nothing for a refused change, or to an unverified address", async () => {
    const unverified = await userWithApp(server, { emailVerified: false });
    expect(await subjects(unverified.user)).toEqual([]);

    const { user } = await userWithApp(server);
    await expect(server.core.factors.passkeys.remove(await callerOf(user), "unknown")).rejects.toThrow();
    expect(await subjects(user)).toEqual(notices(1));
  });

  it("sends nothing for a request that changes nothing", async () => {
    const { factors } = server.core;
    const { user } = await userWithPasskey(server);
    const caller = await callerOf(user);
    await factors.codes.remove(caller);
    expect(await subjects(user)).toEqual(notices(1));

    await factors.passkeys.remove(caller, (await factors.summary(user.sub)).passkeys[0].id);
    await factors.renewRecoveryCodes(caller);
    await factors.reset(operator, user.sub);
    expect(await subjects(user)).toEqual(notices(2));
  });

  it("sends ten in an hour at most", async () => {
    const { user } = await userWithApp(server);
    const caller = await callerOf(user);
    for (let renewal = 0; renewal < 12; renewal++) await server.core.factors.renewRecoveryCodes(caller);
    expect(await subjects(user)).toEqual(notices(10));
    server.clock.advance(HOUR);
    await server.core.factors.reset(operator, user.sub);
    expect(await subjects(user)).toEqual(notices(11));
  });
});
