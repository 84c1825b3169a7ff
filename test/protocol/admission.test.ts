import { describe, expect, it } from "vitest";
import { oauthError, refused } from "../support/refusals.js";
import { eachDatabase, operator, useServer } from "../support/server.js";
import { allGrants } from "./setting.js";

const notInRegion = "User not in required regions";

eachDatabase((database) => {
  const server = useServer({ database });
  const requiring = (...regions) =>
    server.addClient({
      grantTypes: allGrants,
      resources: ["https://api.example"],
      requiredRegions: regions.map(({ id }) => id),
    });

  describe("a client with required regions", () => {
    it("admits a member of any one of them", async () => {
      const user = await server.addUser();
      const app = await requiring(await server.addRegion(), await server.addRegion({ members: [user] }));
      expect(await app.signIn(user)).toHaveProperty("access_token");
      expect((await app.password(user)).status).toBe(200);
    });

    it("refuses anyone else, an administrator too, at each way in", async () => {
      const user = await server.addUser({ admin: true });
      await server.addRegion({ members: [user] });
      const app = await requiring(await server.addRegion());
      const browser = await server.loggedIn(user);
      for (const prompt of [undefined, "none"]) {
        const { callback } = await browser.open(app.authorizeUrl({ prompt }));
        expect(callback).toMatchObject({ ...oauthError("access_denied", notInRegion), state: "the-state" });
      }
      expect(await app.password(user)).toMatchObject(refused("invalid_grant", notInRegion));
    });

    it("says so when the region was lost after consent was shown, a code given or a token issued", async () => {
      const user = await server.addUser();
      const region = await server.addRegion({ members: [user] });
      const app = await requiring(region);
      const consent = await (await server.loggedIn(user)).open(app.authorizeUrl());
      const [code, { refresh_token }] = [await app.code(user), await app.signIn(user)];
      await server.core.builtIn.regions.leave(operator, region.id, user.sub);
      expect((await consent.submit({ decision: "approve" })).callback).toMatchObject(
        oauthError("access_denied", notInRegion),
      );
      expect(await app.exchange(code)).toMatchObject(refused("invalid_grant", notInRegion));
      expect(await app.refresh(refresh_token)).toMatchObject(refused("invalid_grant", notInRegion));
    });

    it("keeps a user who is left with another of them", async () => {
      const user = await server.addUser();
      const regions = [await server.addRegion({ members: [user] }), await server.addRegion({ members: [user] })];
      const app = await requiring(...regions);
      const { refresh_token } = await app.signIn(user);
      await server.core.builtIn.regions.leave(operator, regions[0].id, user.sub);
      expect((await app.refresh(refresh_token)).status).toBe(200);
    });

    it("is not opened to all by the deletion of its only region", async () => {
      const region = await server.addRegion();
      const app = await requiring(region);
      await server.core.builtIn.regions.remove(operator, region.id);
      expect((await app.authorize(await server.addUser())).callback).toMatchObject(oauthError("access_denied"));
    });
  });

  const users = () => server.core.builtIn.users;
  const regions = () => server.core.builtIn.regions;
  const endings = {
    "a disabled user": ({ user }) => users().update(operator, user.sub, { active: false }),
    "a deleted user": ({ user }) => users().remove(operator, user.sub),
    "a new password": ({ user }) => users().update(operator, user.sub, { password: "quite another password" }),
    "ended sessions": ({ user }) => users().endSessions(operator, user.sub),
    "a disabled client": ({ app }) => server.core.clients.update(operator, app.identifier, { active: false }),
    "a deleted client": ({ app }) => server.core.clients.remove(operator, app.identifier),
    "a withdrawn consent": ({ user, app }) => server.core.access.withdraw(operator, user.sub, app.identifier),
    "a lost region": ({ user, region }) => regions().leave(operator, region.id, user.sub),
    // As when a host's own tables change: nobody tells Portico, so each path must ask for itself.
    "a region lost unannounced": ({ user, region }) => server.core.store.regions.leave(region.id, user.sub),
    "a deleted region": ({ region }) => regions().remove(operator, region.id),
    "another required region": async ({ app }) =>
      server.core.clients.update(operator, app.identifier, { requiredRegions: [(await server.addRegion()).id] }),
    "a newly required second factor": ({ app }) =>
      server.core.clients.update(operator, app.identifier, { requireSecondFactor: true }),
  };

  it.each(Object.keys(endings))("lets no code, token or session outlast %s", async (ending) => {
    const user = await server.addUser();
    const region = await server.addRegion({ members: [user] });
    const [app, api, browser] = [await requiring(region), await requiring(), server.browser()];
    const consent = await (await server.loggedIn(user)).open(app.authorizeUrl({ scope: "openid offline_access" }));
    await consent.submit({ decision: "approve", remember: "on" });
    const tokens = await app.signIn(user, { scope: "openid offline_access", resource: "https://api.example" }, browser);
    const code = await app.code(undefined, { prompt: "none" }, browser);
    const usable = async () => [
      (await app.userinfo(tokens.access_token)).status === 200,
      (await api.introspect(tokens.access_token)).body.active,
      (await app.refresh(tokens.refresh_token)).status === 200,
      (await browser.open(app.authorizeUrl({ prompt: "none" }))).location?.includes("code=") ?? false,
    ];
    expect(await usable()).toEqual([true, true, true, true]);
    await endings[ending]({ user, app, region });
    expect(await usable()).toEqual([false, false, false, false]);
    expect((await app.exchange(code)).status).toBeOneOf([400, 401]);
  });

  it("gives a removed client's tokens to no new client of that name", async () => {
    const old = await requiring();
    const [tokens, machine] = [await old.signIn(await server.addUser()), (await old.clientCredentials()).body];
    await server.core.clients.remove(operator, old.identifier);
    server.clock.advance(2000);
    const app = await server.addClient({ identifier: old.identifier, grantTypes: allGrants });
    expect(await app.refresh(tokens.refresh_token)).toMatchObject(refused("invalid_grant"));
    for (const { access_token } of [tokens, machine])
      expect((await app.introspect(access_token)).body.active).toBe(false);
  });
});
