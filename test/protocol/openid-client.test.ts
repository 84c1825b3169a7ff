import { exportJWK, generateKeyPair } from "jose";
import * as oidc from "openid-client";
import { beforeAll, expect, it } from "vitest";
import { walk } from "../support/app.js";
import { useInstallation } from "../support/process.js";
import { eachDatabase } from "../support/server.js";

const redirect_uri = "https://app.example/cb";
const post_logout_redirect_uri = "https://app.example/bye";
const grantTypes = ["authorization_code", "refresh_token", "client_credentials"];
const { publicKey, privateKey } = await generateKeyPair("ES256");
const jwks = { keys: [await exportJWK(publicKey)] };

// The built server, and a client that we did not write, with its signature checks on.
eachDatabase((database) => {
  const installation = useInstallation({ database });
  let server;
  let user;
  beforeAll(async () => {
    server = await installation.serve();
    user = await installation.addUser();
  });

  async function configured(settings, authentication) {
    const app = await installation.addClient(server, {
      postLogoutRedirectUris: [post_logout_redirect_uri],
      ...settings,
    });
    return oidc.discovery(new URL(server.issuer), app.identifier, undefined, authentication(app.secret), {
      execute: [oidc.allowInsecureRequests, oidc.enableNonRepudiationChecks],
    });
  }

  async function signIn(config, browser = server.browser()) {
    const [pkceCodeVerifier, state, nonce] = [oidc.randomPKCECodeVerifier(), oidc.randomState(), oidc.randomNonce()];
    const code_challenge = await oidc.calculatePKCECodeChallenge(pkceCodeVerifier);
    const params = { redirect_uri, scope: "openid email", state, nonce, max_age: "300" };
    const url = oidc.buildAuthorizationUrl(config, { ...params, code_challenge, code_challenge_method: "S256" });
    const { location } = await walk(await browser.open(url), user);
    const checks = { pkceCodeVerifier, expectedState: state, expectedNonce: nonce, maxAge: 300 };
    return oidc.authorizationCodeGrant(config, new URL(location), checks);
  }

  it.each([
    ["client_secret_basic", { grantTypes }, oidc.ClientSecretBasic],
    ["client_secret_post", { grantTypes, accessTokenAlg: "ES256" }, oidc.ClientSecretPost],
    ["private_key_jwt", { grantTypes, jwks }, () => oidc.PrivateKeyJwt(privateKey)],
  ])(
    "completes code, userinfo, refresh, introspection, revocation and client credentials by %s",
    async (_, ...client) => {
      const config = await configured(...client);
      const tokens = await signIn(config);
      expect(tokens.claims()).toMatchObject({ sub: user.sub, email: user.email });
      expect(await oidc.fetchUserInfo(config, tokens.access_token, user.sub)).toMatchObject({ email: user.email });

      const { access_token, refresh_token } = await oidc.refreshTokenGrant(config, tokens.refresh_token);
      expect(await oidc.tokenIntrospection(config, access_token)).toMatchObject({ active: true, sub: user.sub });
      await oidc.tokenRevocation(config, refresh_token);
      expect(await oidc.tokenIntrospection(config, access_token)).toEqual({ active: false });
      await expect(oidc.refreshTokenGrant(config, refresh_token)).rejects.toMatchObject({ error: "invalid_grant" });
      await expect(oidc.fetchUserInfo(config, access_token, user.sub)).rejects.toMatchObject({
        cause: [{ scheme: "bearer", parameters: { error: "invalid_token" } }],
      });

      const machine = await oidc.clientCredentialsGrant(config);
      const sub = `client:${config.clientMetadata().client_id}`;
      expect(await oidc.tokenIntrospection(config, machine.access_token)).toMatchObject({ active: true, sub });
    },
  );

  it("has an assertion accepted by one of two nodes only", async () => {
    const config = await configured({ grantTypes, jwks }, () => oidc.PrivateKeyJwt(privateKey));
    const nodes = [server, await installation.serve({ PORTICO_ISSUER: server.issuer })];
    let answers;
    config[oidc.customFetch] = async (url, init) => {
      answers = await Promise.all(nodes.map((node) => node.fetch(url, init)));
      return answers.find(({ ok }) => ok);
    };
    await oidc.clientCredentialsGrant(config);
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 401]);
  });

  it("signs a public client in and out", async () => {
    const [config, browser] = [await configured({ confidential: false }, oidc.None), server.browser()];
    const tokens = await oidc.refreshTokenGrant(config, (await signIn(config, browser)).refresh_token);
    const url = oidc.buildEndSessionUrl(config, {
      id_token_hint: tokens.id_token,
      post_logout_redirect_uri,
      state: "s",
    });
    expect((await browser.open(url)).location).toBe(`${post_logout_redirect_uri}?state=s`);
    await expect(oidc.refreshTokenGrant(config, tokens.refresh_token)).rejects.toMatchObject({
      error: "invalid_grant",
    });
  });

  it("completes the device grant", async () => {
    const config = await configured({ confidential: false, grantTypes: ["device_code"] }, oidc.None);
    const started = await oidc.initiateDeviceAuthorization(config, { scope: "openid email" });
    await walk(await server.browser().open(started.verification_uri_complete), user);
    const tokens = await oidc.pollDeviceAuthorizationGrant(config, started);
    expect(tokens.claims()).toMatchObject({ sub: user.sub, email: user.email });
  });
});
