import { importJWK } from "jose";
import { describe, expect, it } from "vitest";
import { useServer } from "../support/server.js";
import { RelyingParty } from "./relying-party.js";

// Section numbers are those of OpenID Connect Discovery 1.0.
describe.each(["https://login.example", "https://example.org/sso"])("Config plan, for the issuer %s", (issuer) => {
  const server = useServer({ settings: { issuer } });
  const discover = () => server.get(`${issuer}/.well-known/openid-configuration`);

  it("serves JSON below the issuer, which it names exactly (§4)", async () => {
    const { status, headers, body } = await discover();
    expect([status, body.issuer]).toEqual([200, issuer]);
    expect(headers.get("content-type")).toMatch(/^application\/json/);
  });

  it("has the required and the recommended members (§3)", async () => {
    expect((await discover()).body).toMatchObject({
      authorization_endpoint: `${issuer}/oauth/authorize`,
      token_endpoint: `${issuer}/oauth/token`,
      userinfo_endpoint: `${issuer}/oauth/userinfo`,
      jwks_uri: `${issuer}/.well-known/jwks.json`,
      response_types_supported: ["code"],
      subject_types_supported: ["public"],
      id_token_signing_alg_values_supported: ["RS256"],
      scopes_supported: expect.arrayContaining(["openid", "profile", "email"]),
      claims_supported: expect.arrayContaining(["sub"]),
    });
  });

  it("states each value whose default would promise too much or too little (§3)", async () => {
    const { body } = await discover();
    expect(body).toMatchObject({
      request_uri_parameter_supported: false,
      response_modes_supported: ["query", "form_post"],
      grant_types_supported: expect.arrayContaining(["authorization_code", "refresh_token"]),
      token_endpoint_auth_methods_supported: expect.arrayContaining(["client_secret_basic", "client_secret_post"]),
      token_endpoint_auth_signing_alg_values_supported: expect.arrayContaining(["RS256"]),
    });
    expect(body.grant_types_supported).not.toContain("implicit");
    expect(body.token_endpoint_auth_signing_alg_values_supported).not.toContain("none");
    expect(body.request_parameter_supported ?? false).toBe(false);
    expect(body.claims_parameter_supported ?? false).toBe(false);
  });

  it("omits empty lists, and names only https endpoints that exist (§3, §4.2)", async () => {
    const members = Object.entries((await discover()).body);
    expect(members.filter(([, value]) => value === null || (Array.isArray(value) && value.length === 0))).toEqual([]);
    const endpoints = members.filter(([name]) => name.endsWith("_endpoint")).map(([, url]) => String(url));
    expect(endpoints.length).toBeGreaterThan(3);
    for (const url of endpoints) {
      expect(url.startsWith(`${issuer}/`), url).toBe(true);
      expect((await server.post(url, {})).status, url).not.toBe(404);
    }
  });

  it("publishes usable public keys with distinct ids, and no private part (§3, Core §10.1)", async () => {
    const { keys } = (await server.get((await discover()).body.jwks_uri)).body;
    expect(keys).toContainEqual(expect.objectContaining({ kty: "RSA", alg: "RS256" }));
    expect(new Set(keys.map(({ kid }) => kid)).size).toBe(keys.length);
    for (const key of keys) {
      expect(key).toMatchObject({ use: "sig", kid: expect.any(String) });
      expect(Object.keys(key).filter((name) => /^(d|p|q|dp|dq|qi|k)$/.test(name))).toEqual([]);
      expect(await importJWK(key)).toMatchObject({ type: "public" });
    }
  });

  it("grants every scope that it lists, and lists every claim that userinfo then gives (§3)", async () => {
    const { scopes_supported: scopes, claims_supported } = (await discover()).body;
    const user = { givenName: "Ada", familyName: "King", picture: "https://pictures.example/ada.png" };
    const rp = await RelyingParty.at(server, { client: { scopes }, user });
    const { tokens } = await rp.signIn({ scope: scopes.join(" ") });
    expect(tokens.scope.split(" ").sort()).toEqual([...scopes].sort());
    const { body } = await rp.app.userinfo(tokens.access_token);
    expect(claims_supported).toEqual(expect.arrayContaining(["email", ...Object.keys(body)]));
  });
});
