import { describe, expect, it } from "vitest";
import { HOUR } from "../../src/config/clock.js";
import { useServer } from "../support/server.js";
import { startReceiver } from "./receiver.js";
import { RelyingParty } from "./relying-party.js";

// Section numbers are those of OpenID Connect Back-Channel Logout 1.0.
describe("Back-Channel Logout plan", () => {
  const server = useServer();

  async function signedIn({ status = 200, scope = "openid" } = {}) {
    const { origin, received } = await startReceiver(status);
    const rp = await RelyingParty.at(server, { client: { backchannelLogoutUri: `${origin}/logout?tenant=1` } });
    const { tokens, claims } = await rp.signIn({ scope });
    async function signOut() {
      await rp.browser.open(`/oauth/logout?id_token_hint=${tokens.id_token}`);
      await server.core.outbox.deliverDue();
    }
    return { rp, origin, received, tokens, claims, signOut };
  }

  it("is advertised, with sessions (§2.1)", async () => {
    const { body } = await server.get("/.well-known/openid-configuration");
    expect(body).toMatchObject({ backchannel_logout_supported: true, backchannel_logout_session_supported: true });
  });

  it("posts one form with a logout token to the registered URI, query included (§2.2, §2.5)", async () => {
    const { rp, received, signOut } = await signedIn();
    await signOut();
    expect(received).toMatchObject([{ method: "POST", url: "/logout?tenant=1" }]);
    expect(received[0].headers["content-type"]).toMatch(/^application\/x-www-form-urlencoded/);
    expect(Object.keys(received[0].fields)).toEqual(["logout_token"]);
    expect(await rp.isSignedIn()).toBe(false);
  });

  it("sends a token that passes a client's checks, and names the ID token's user and session (§2.4, §2.6)", async () => {
    const { rp, received, claims, signOut } = await signedIn();
    await signOut();
    const { payload, protectedHeader } = await rp.verify(received[0].fields.logout_token, ["jti", "sub", "sid"]);
    expect(protectedHeader.typ).toBe("logout+jwt");
    expect(payload).toMatchObject({ sub: claims.sub, sid: claims.sid });
    expect(payload.events).toEqual({ "http://schemas.openid.net/event/backchannel-logout": {} });
    expect(payload).not.toHaveProperty("nonce");
    expect(payload.exp - payload.iat).toBeLessThanOrEqual(120);
  });

  it("tells each client of the session once, with a token of its own, and no other client (§2.3)", async () => {
    const { rp, origin, received, signOut } = await signedIn();
    const second = await rp.beside({ backchannelLogoutUri: `${origin}/second` });
    await rp.beside({ backchannelLogoutUri: `${origin}/never-visited` });
    await second.signIn();
    await second.signIn();
    await signOut();
    received.sort((a, b) => a.url.localeCompare(b.url));
    expect(received.map(({ url }) => url)).toEqual(["/logout?tenant=1", "/second"]);
    const [a, b] = await Promise.all(
      [rp, second].map((party, at) => party.verify(received[at].fields.logout_token, ["jti"])),
    );
    expect(a.payload.jti).not.toBe(b.payload.jti);
  });

  it("still tells a client that signed in before the user logged in again for another (§2.3)", async () => {
    const { rp, received, claims } = await signedIn();
    const { tokens } = await (await rp.beside()).signIn({ prompt: "login" });
    await rp.browser.open(`/oauth/logout?id_token_hint=${tokens.id_token}`);
    await server.core.outbox.deliverDue();
    expect(received).toHaveLength(1);
    expect((await rp.verify(received[0].fields.logout_token, ["sid"])).payload.sid).toBe(claims.sid);
  });

  it("leaves the user's session in another browser alone (§2.4)", async () => {
    const { rp, received, signOut } = await signedIn();
    const elsewhere = await rp.app.signIn(rp.user);
    await signOut();
    expect(received).toHaveLength(1);
    expect((await rp.app.refresh(elsewhere.refresh_token)).status).toBe(200);
  });

  it.each([
    ["openid", 400],
    ["openid offline_access", 200],
  ])("tells a client with the scope %j, and then answers its refresh with %i (§2.7)", async (scope, status) => {
    const { rp, received, tokens, signOut } = await signedIn({ scope });
    await signOut();
    expect(received).toHaveLength(1);
    expect((await rp.app.refresh(tokens.refresh_token)).status).toBe(status);
  });

  it.each([
    [200, 1],
    [204, 1],
    [400, 1],
    [503, 2],
  ])(
    "after the answer %i has sent %i in all: only a passing fault is tried again (§2.5, §2.8)",
    async (status, sent) => {
      const { rp, received, signOut } = await signedIn({ status });
      await signOut();
      server.clock.advance(HOUR / 4);
      await server.core.outbox.deliverDue();
      expect(received).toHaveLength(sent);
      if (sent > 1) await rp.verify(received[1].fields.logout_token, ["jti"]);
    },
  );
});
