import { decodeJwt } from "jose";
import { expect, it } from "vitest";
import { DAY, HOUR, MINUTE, SECOND } from "../../src/config/clock.js";
import { ownReceiver } from "../support/receiver.js";
import { refused } from "../support/refusals.js";
import { eachDatabase, operator, ownServer, useServer } from "../support/server.js";
import { verified } from "./setting.js";

async function signedIn(server, scope = "openid") {
  const [receiver, user, browser] = [await ownReceiver(), await server.addUser(), server.browser()];
  const region = await server.addRegion({ members: [user] });
  const app = await server.addClient({ backchannelLogoutUri: receiver.url, requiredRegions: [region.id] });
  const { id_token } = await app.signIn(user, { scope }, browser);
  const { sid } = decodeJwt(id_token);
  return {
    ...{ receiver, user, browser, region, app, sid },
    signOut: () => browser.open(`/oauth/logout?id_token_hint=${id_token}`),
    /** The sids that the app has been told of, once all that is due has been tried. */
    async told() {
      await server.core.outbox.deliverDue();
      return receiver.requests.map(({ token }) => decodeJwt(token).sid);
    },
    log: () => server.core.activity.list({ category: "delivery", clientId: app.identifier }, 100),
  };
}

eachDatabase((database) => {
  const server = useServer({ database });
  const users = () => server.core.builtIn.users;
  const regionLosses = {
    "leaves the region": ({ user, region }) => server.core.builtIn.regions.leave(operator, region.id, user.sub),
    "loses the region by its deletion": ({ region }) => server.core.builtIn.regions.remove(operator, region.id),
    "lacks a newly required region": async ({ app }) =>
      server.core.clients.update(operator, app.identifier, { requiredRegions: [(await server.addRegion()).id] }),
  };

  it("posts a logout token with sub and sid, by itself, and logs it", async () => {
    const { receiver, app, user, sid, signOut, log } = await signedIn(server);
    await signOut();
    await expect.poll(log).toMatchObject([{ action: "logout.delivered", sub: user.sub }]);
    const [{ token, ...request }] = receiver.requests;
    expect(request).toEqual({
      method: "POST",
      path: "/logout",
      type: expect.stringMatching(/^application\/x-www-form/),
    });
    const { payload, protectedHeader } = await verified(server, token);
    expect(protectedHeader).toMatchObject({ alg: "RS256", typ: "logout+jwt" });
    expect(payload).toEqual({
      iss: server.issuer,
      aud: app.identifier,
      sub: user.sub,
      sid,
      iat: expect.any(Number),
      exp: expect.toSatisfy((exp: number) => exp - payload.iat <= 600),
      jti: expect.any(String),
      events: { "http://schemas.openid.net/event/backchannel-logout": {} },
    });
    expect(await app.userinfo(token)).toMatchObject(refused("invalid_token"));
  });

  it.each(
    Object.entries({
      "signs out on Portico's page": async ({ browser }) => (await browser.open("/oauth/logout")).press("Sign out"),
      "ends the session from another": ({ user }) => server.core.builtIn.sessions.end(operator, user.sub, () => true),
      "is signed out by an administrator": ({ user }) => users().endSessions(operator, user.sub),
      "is deactivated": ({ user }) => users().update(operator, user.sub, { active: false }),
      "is deleted": ({ user }) => users().remove(operator, user.sub),
      "gets a new password": ({ user }) => users().update(operator, user.sub, { password: "quite another password" }),
      "withdraws access": ({ user, app }) => server.core.access.withdraw({ id: user.sub }, user.sub, app.identifier),
      ...regionLosses,
    }),
  )("tells the app once when the user %s", async (_, trigger) => {
    const session = await signedIn(server);
    await session.app.signIn(undefined, {}, session.browser);
    expect(await session.told()).toEqual([]);
    await trigger(session);
    expect(await session.told()).toEqual([session.sid]);
    server.clock.advance(HOUR);
    expect(await session.told()).toEqual([session.sid]);
  });

  it.each(Object.entries(regionLosses))("tells the app after a fault when the user %s", async (_, trigger) => {
    const session = await signedIn(server);
    const allowWrites = await server.refuseWrites("update", "portico_grants");
    expect(await trigger(session).then(session.told).finally(allowWrites)).toEqual([]);
    await server.restart();
    server.clock.advance(MINUTE);
    await expect.poll(session.told).toEqual([session.sid]);
  });

  it("tells of the one session at sign-out, and of the others at deactivation", async () => {
    const { app, user, sid, signOut, told } = await signedIn(server);
    const second = decodeJwt((await app.signIn(user)).id_token).sid;
    await signOut();
    expect(await told()).toEqual([sid]);
    await users().update(operator, user.sub, { active: false });
    expect(await told()).toEqual([sid, second]);
  });

  it("tells an app with offline access too, and once, however often the sign-out is repeated", async () => {
    const { user, sid, signOut, told } = await signedIn(server, "openid offline_access");
    await signOut();
    expect(await told()).toEqual([sid]);
    await Promise.all([signOut(), signOut()]);
    expect(await told()).toEqual([sid]);
    expect(await server.core.activity.list({ action: "logout", sub: user.sub }, 10)).toHaveLength(1);
  });

  it("tells an app without refresh tokens, days after its tokens expired", async () => {
    const { app, user, browser, told } = await signedIn(server);
    await server.core.clients.update(operator, app.identifier, { grantTypes: ["authorization_code"] });
    await server.core.access.withdraw(operator, user.sub, app.identifier);
    const { sid } = decodeJwt((await app.signIn(undefined, {}, browser)).id_token);
    expect(await told()).toEqual([sid]);
    server.clock.advance(10 * DAY);
    await server.sweep();
    await (await browser.open("/oauth/logout")).press("Sign out");
    expect(await told()).toEqual([sid, sid]);
  });

  it("tells nobody when the user loses a region that the app does not require", async () => {
    const { user, told } = await signedIn(server);
    const { id } = await server.addRegion({ members: [user] });
    await server.core.builtIn.regions.leave(operator, id, user.sub);
    expect(await told()).toEqual([]);
  });

  it("gives a receiver that was down a fresh token after Portico's restart", async () => {
    const { receiver, sid, signOut, told, log } = await signedIn(server);
    receiver.down();
    await signOut();
    await told();
    expect((await log())[0]).toMatchObject({ action: "logout.failed", cause: expect.stringMatching(/ECONNREFUSED/) });
    await server.stop();
    await receiver.up();
    server.clock.advance(HOUR);
    await server.restart();
    await expect.poll(() => receiver.requests).toHaveLength(1);
    expect((await verified(server, receiver.requests[0].token)).payload.sid).toBe(sid);
  });

  it("takes the answer 400 as final", async () => {
    const { receiver, sid, signOut, told, log } = await signedIn(server);
    receiver.respond = (response) => response.writeHead(400).end();
    await signOut();
    await told();
    server.clock.advance(HOUR);
    expect(await told()).toEqual([sid]);
    expect(await log()).toMatchObject([{ action: "logout.refused", cause: `${receiver.url} answered 400` }]);
  });

  it("tells of more sessions than it delivers to at once", async () => {
    const { app, user, told } = await signedIn(server);
    const [grant] = await server.core.store.grants.unrevoked({ sub: user.sub });
    const more = Array.from({ length: 40 }, (_, index) => ({
      ...grant,
      id: `${app.identifier}-${index}`,
      sid: `s${index}`,
    }));
    await Promise.all(more.map((row) => server.core.store.grants.insert(row)));
    await users().update(operator, user.sub, { active: false });
    const sids = await told();
    expect([sids.length, new Set(sids).size]).toEqual([41, 41]);
  });

  it("follows no redirect, backs off, and gives up after a day", async () => {
    const server = await ownServer({ database });
    const { receiver, signOut, told, log } = await signedIn(server);
    receiver.respond = (response) => response.writeHead(307, { location: "/elsewhere" }).end();
    await signOut();
    for (let minutes = 0; minutes < 30; minutes++) {
      await told();
      server.clock.advance(MINUTE);
    }
    expect((await told()).length).toSatisfy((attempts: number) => attempts > 3 && attempts < 15);
    expect(new Set(receiver.requests.map(({ path }) => path))).toEqual(new Set(["/logout"]));
    expect((await log())[0]).toMatchObject({ action: "logout.failed", cause: expect.stringContaining("307") });
    server.clock.advance(DAY + SECOND);
    await told();
    expect((await log())[0].action).toBe("logout.abandoned");
  });
});

it("lets a receiver that never answers delay neither the user nor another app, and stops waiting for it", async () => {
  const server = await ownServer();
  const [stuck, prompt] = [await signedIn(server), await signedIn(server)];
  stuck.receiver.respond = () => {};
  expect((await stuck.signOut()).status).toBe(200);
  await expect.poll(() => stuck.receiver.requests).toHaveLength(1);
  await prompt.signOut();
  server.core.outbox.poll();
  await expect.poll(stuck.log).toMatchObject([{ action: "logout.failed", cause: expect.stringMatching(/no answer/) }]);
  const [[delivered], [failed]] = [await prompt.log(), await stuck.log()];
  expect(delivered.action).toBe("logout.delivered");
  expect(delivered.id).toBeLessThan(failed.id);
  stuck.receiver.down();
});
