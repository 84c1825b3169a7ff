import * as oidc from "openid-client";
import { describe, expect, it } from "vitest";
import { basic, walk } from "../support/app.js";
import { frameworks } from "./frameworks.js";
import { useHost } from "./host.js";

const globals = { Request, Response, Headers, fetch };
const form = { "content-type": "application/x-www-form-urlencoded" };

describe.each(Object.entries(frameworks))("mounted in %s", (_name, framework) => {
  const host = useHost(framework);

  it("signs the host's user in to openid-client, refreshes, and signs out of the host too", async () => {
    const regions = [{ id: 741, name: "Köln", ambassador: true }];
    const user = host.platform.addUser({ givenName: "Jürgen", email: "j@example.org", emailVerified: true, regions });
    const app = await host.addClient({ postLogoutRedirectUris: ["https://app.example/bye"] });
    const execute = [oidc.allowInsecureRequests, oidc.enableNonRepudiationChecks];
    const config = await oidc.discovery(new URL(host.issuer), app.identifier, app.secret, undefined, { execute });
    const [pkceCodeVerifier, state] = [oidc.randomPKCECodeVerifier(), "ä &+=%"];
    const url = oidc.buildAuthorizationUrl(config, {
      redirect_uri: app.redirectUri,
      scope: "openid profile email regions",
      state,
      code_challenge: await oidc.calculatePKCECodeChallenge(pkceCodeVerifier),
      code_challenge_method: "S256",
    });

    const browser = host.browser();
    const login = await browser.open(url);
    expect(login.path).toBe("/login");
    const { location } = await walk(login, user);
    const tokens = await oidc.authorizationCodeGrant(config, new URL(location), {
      pkceCodeVerifier,
      expectedState: state,
    });
    expect(tokens.claims()).toMatchObject({ iss: host.issuer, sub: user.sub, name: "Jürgen", email: "j@example.org" });

    const renewed = await oidc.refreshTokenGrant(config, tokens.refresh_token);
    const claims = await oidc.fetchUserInfo(config, renewed.access_token, user.sub);
    expect(claims).toMatchObject({ regions: [{ id: 741, name: "Köln" }], region_ambassador: ["741"] });

    const signOut = { id_token_hint: tokens.id_token, post_logout_redirect_uri: "https://app.example/bye" };
    expect((await browser.open(oidc.buildEndSessionUrl(config, signOut))).location).toBe("https://app.example/bye");
    expect(host.platform.sessions.has(browser.cookies.get("platform"))).toBe(false);
    await expect(oidc.refreshTokenGrant(config, renewed.refresh_token)).rejects.toMatchObject({
      error: "invalid_grant",
    });
    expect(host.complaints).toEqual([]);
  });

  it("keeps the host's cookies and headers, but lets no answer be cached", async () => {
    const app = await host.addClient();
    const { headers } = await host.browser().open(app.authorizeUrl(), { follow: false });
    expect(
      headers
        .getSetCookie()
        .map((cookie) => cookie.slice(0, 7))
        .sort(),
    ).toEqual(["portico", "visited"]);
    expect(headers.get("x-host")).toBe("yes");
    expect(headers.get("cache-control")).toBe("no-store");
  });

  it("refuses a repeated parameter, a JSON body and an oversized form, and goes on serving", async () => {
    await host.portico.apply({ scopes: [{ name: "reports" }] });
    const app = await host.addClient({ grantTypes: ["client_credentials"], scopes: ["reports"] });
    const post = async (body: string, type = form) => {
      const headers = { ...type, ...basic(app.identifier, app.secret) };
      const response = await fetch(`${host.issuer}/oauth/token`, { method: "POST", headers, body });
      return [response.status, (await response.json()).error];
    };
    const grant = "grant_type=client_credentials";
    expect(await post(`${grant}&scope=reports&scope=reports`)).toEqual([400, "invalid_request"]);
    expect(await post("grant_type[]=client_credentials")).toEqual([400, "invalid_request"]);
    expect(await post('{"grant_type":"client_credentials"}', { "content-type": "application/json" })).toEqual([
      400,
      "invalid_request",
    ]);
    expect(await post(`${grant}&filler=${"x".repeat(70_000)}`)).toEqual([413, "invalid_request"]);
    expect(await post("")).toEqual([400, "invalid_request"]);
    expect(await post(grant)).toEqual([200, undefined]);
  });

  it("passes JSON on to the admin API", async () => {
    const admin = { user: { admin: true }, client: { scopes: ["openid", "admin"] }, params: { scope: "admin" } };
    const { tokens } = await host.signedIn(admin);
    const response = await fetch(`${host.issuer}/api/admin/scopes`, {
      method: "POST",
      headers: { authorization: `Bearer ${tokens.access_token}`, "content-type": "application/json" },
      body: JSON.stringify({ name: "baskets", description: "Körbe" }),
    });
    expect(await response.json()).toMatchObject({ name: "baskets", description: "Körbe" });
  });

  it("leaves the host's globals alone", () => {
    expect({ Request, Response, Headers, fetch }).toEqual(globals);
  });
});
