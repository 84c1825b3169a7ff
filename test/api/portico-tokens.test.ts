import { beforeAll, describe, expect, it } from "vitest";
import { controller, introspectionAuthenticator, jwksAuthenticator, z } from "../../src/api/index.js";
import { inProcessAuthenticator } from "../../src/oauth/authenticator.js";
import { operator, useServer } from "../support/server.js";
import { serving } from "./calling.js";

const audience = "https://notes.example/";
const asked = { scope: "notes", resource: audience };
const server = useServer({ path: "/sso" });
let app;
let user;
let apiClient;

beforeAll(async () => {
  await server.core.scopes.add(operator, { name: "notes" });
  const grantTypes = ["authorization_code", "refresh_token", "client_credentials"];
  app = await server.addClient({ scopes: ["openid", "notes"], resources: [audience], grantTypes });
  apiClient = await server.addClient({ resources: [audience], grantTypes: ["client_credentials"] });
  user = await server.addUser();
});

const remote = () => ({ issuer: server.issuer, audience });
const introspecting = () => ({ ...remote(), clientId: apiClient.identifier, clientSecret: apiClient.secret });

describe.each([
  ["in-process", () => inProcessAuthenticator(server.core, audience), 401],
  ["JWKS", () => jwksAuthenticator(remote()), 200],
  ["introspection", () => introspectionAuthenticator(introspecting()), 401],
])("the %s authenticator, with Portico's own tokens", (_, authenticator, afterRevocation) => {
  let call;
  beforeAll(() => {
    const returns = z.object({ sub: z.string().optional(), client: z.string() });
    const routes = controller({ scopes: ["notes"] })
      .get("/me", { returns }, ({ user, client }) => ({ sub: user?.id, client }))
      .delete("/me", {}, () => {});
    ({ call } = serving(routes, { authenticator: authenticator() }));
  });

  it(`names the user, and answers ${afterRevocation} after a revocation`, async () => {
    const { access_token: token } = await app.signIn(user, asked);
    expect((await call("GET /me", { token })).body).toEqual({ sub: user.sub, client: app.identifier });
    await app.revoke(token);
    expect((await call("GET /me", { token })).status).toBe(afterRevocation);
  });

  it("lets a machine read, and not write", async () => {
    const token = (await app.clientCredentials(asked)).body.access_token;
    expect((await call("GET /me", { token })).body).toEqual({ client: app.identifier });
    expect((await call("DELETE /me", { token })).status).toBe(403);
  });

  it("refuses an ID token, a refresh token and a token for another audience", async () => {
    const { id_token, refresh_token } = await app.signIn(user, { ...asked, scope: "openid notes" });
    const elsewhere = (await app.clientCredentials({ scope: "notes" })).body.access_token;
    for (const token of [id_token, refresh_token, elsewhere]) {
      expect(await call("GET /me", { token })).toMatchObject({ status: 401, body: { error: "invalid_token" } });
    }
  });
});
