import { decodeJwt } from "jose";
import { beforeAll, describe, expect, it } from "vitest";
import { listPresets } from "../../src/presets/presets.js";
import { pkce } from "../support/app.js";
import { encode } from "../support/fields.js";
import { useServer } from "../support/server.js";
import { guide } from "./guides.js";
import { registerPreset } from "./registering.js";

describe("A client made from a preset", () => {
  const server = useServer();
  let user: Awaited<ReturnType<typeof server.addUser>>;
  beforeAll(async () => {
    user = await server.addUser();
    await server.addRegion({ id: 741, name: "Köln", members: [user] });
  });

  async function signIn(app, browser, params) {
    const { verifier, challenge } = pkce();
    const code = await app.code(user, { ...params, ...challenge }, browser);
    const { body } = await app.exchange(code, { redirect_uri: params.redirect_uri, code_verifier: verifier });
    return body;
  }

  it.each(listPresets())("signs in at each redirect URI of $id, and signs out", async ({ id, exampleUrl }) => {
    // The example hosts are not ours to post a logout token to.
    const { app, client } = await registerPreset(server, id, exampleUrl, { backchannelLogoutUri: null });
    const browser = server.browser();
    const scope = client.scopes.join(" ");
    let id_token_hint: string;
    for (const redirect_uri of client.redirectUris) {
      id_token_hint = (await signIn(app, browser, { redirect_uri, scope })).id_token;
      expect(decodeJwt(id_token_hint)).toMatchObject({ preferred_username: user.username, email: user.email });
    }
    for (const post_logout_redirect_uri of client.postLogoutRedirectUris) {
      const page = await browser.open(`/oauth/logout?${encode({ id_token_hint, post_logout_redirect_uri })}`);
      expect(page.location).toBe(post_logout_redirect_uri);
    }
  });

  it("is served at the endpoints that Grafana's configuration spells out", async () => {
    const { app, configuration } = await registerPreset(server, "grafana", "https://example.org/grafana");
    const setting = (name: string) => new RegExp(`^${name} = """(.*)"""$`, "m").exec(configuration)[1];
    expect((await server.get("/.well-known/openid-configuration")).body).toMatchObject({
      authorization_endpoint: setting("auth_url"),
      token_endpoint: setting("token_url"),
      userinfo_endpoint: setting("api_url"),
    });
    const browser = server.browser();
    const redirect_uri = `${setting("root_url")}login/generic_oauth`;
    const { id_token } = await signIn(app, browser, { redirect_uri, scope: setting("scopes") });
    expect(decodeJwt(id_token).groups).toEqual(["Köln"]);
    const page = await browser.open(`${setting("signout_redirect_url")}&id_token_hint=${id_token}`);
    expect(page.location).toBe("https://example.org/grafana/login");
  });

  it("signs out and returns to the app at the address that oauth2-proxy's page gives for rd", async () => {
    const { app, client } = await registerPreset(server, "oauth2-proxy", "https://app.example");
    const browser = server.browser();
    const tokens = await signIn(app, browser, { redirect_uri: client.redirectUris[0], scope: client.scopes.join(" ") });
    const [path] = /\/oauth\/logout\?\S+/.exec(guide("oauth2-proxy"));
    const page = await browser.open(path.replace("{id_token}", tokens.id_token));
    expect(page.location).toBe("https://app.example/");
    expect((await app.refresh(tokens.refresh_token)).body.error).toBe("invalid_grant");
  });

  it("lets a desktop app listen on any loopback port, and keeps it signed in when the browser signs out", async () => {
    const { app, configuration } = await registerPreset(server, "native", "http://127.0.0.1/callback");
    const browser = server.browser();
    const params = { redirect_uri: "http://127.0.0.1:53124/callback", scope: JSON.parse(configuration).scope };
    const tokens = await signIn(app, browser, params);
    await browser.open(`/oauth/logout?id_token_hint=${tokens.id_token}`);
    expect((await browser.open(app.authorizeUrl({ prompt: "none" }), { follow: false })).callback.error).toBe(
      "login_required",
    );
    expect((await app.refresh(tokens.refresh_token)).status).toBe(200);
  });
});
