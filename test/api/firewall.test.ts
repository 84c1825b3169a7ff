import { describe, expect, it } from "vitest";
import { controller, issuerUnavailable, noToken, z } from "../../src/api/index.js";
import { oneRoute, serving } from "./calling.js";

const who = ({ user, client, scopes }) => ({ user, client, scopes });
const returns = z.unknown();
const routes = controller()
  .get("/closed", { returns }, who)
  .get("/optional", { access: "optional", returns }, who)
  .get("/public", { access: "public", returns }, who)
  .get("/scoped", { scopes: ["read", "write"], returns }, who)
  .post("/closed", {}, () => {})
  .put("/closed", {}, () => {})
  .patch("/closed", {}, () => {})
  .delete("/closed", {}, () => {})
  .post("/machines", { machinesMayWrite: true }, () => {});
const NOBODY = { user: null, client: null, scopes: [] };

describe("the firewall", () => {
  const { call } = serving(routes);

  it.each([{}, { authorization: "Basic YTpi" }])(
    "answers exactly so to a request without a token: %j",
    async (sent) => {
      const { status, headers, text } = await call("GET /closed?access_token=ada", { headers: sent });
      expect([status, headers.get("www-authenticate")]).toEqual([401, "Bearer"]);
      expect(text).toBe('{"error":"error_access_denied","error_description":"OAuth2 authentication required"}');
    },
  );

  it.each(["Bearer wrong", "Bearer", "Bearer a b", 'Bearer "ada"'])(
    "answers invalid_token to %s",
    async (authorization) => {
      const { status, headers, body } = await call("GET /closed", { headers: { authorization } });
      expect([status, body.error]).toEqual([401, "invalid_token"]);
      expect(headers.get("www-authenticate")).toMatch(/^Bearer error="invalid_token"/);
    },
  );

  it("gives the handler the user, the client and the scopes", async () => {
    const { body } = await call("GET /closed", { headers: { authorization: "bearer bob" } });
    expect(body).toEqual({ user: { id: "bob" }, client: "app", scopes: ["read"] });
  });

  it("asks for every scope of the route, and names them", async () => {
    const { status, headers, body } = await call("GET /scoped", { token: "bob" });
    expect([status, body.error]).toEqual([403, "insufficient_scope"]);
    expect(headers.get("www-authenticate")).toContain('scope="read write"');
    expect((await call("GET /scoped", { token: "ada" })).status).toBe(200);
  });

  it("takes no token but refuses a bad one where tokens are optional, and ignores them where it is public", async () => {
    expect((await call("GET /optional")).body).toEqual(NOBODY);
    expect((await call("GET /optional", { token: "ada" })).body.user).toEqual({ id: "ada" });
    expect((await call("GET /optional", { token: "wrong" })).status).toBe(401);
    for (const token of ["ada", "wrong"]) expect((await call("GET /public", { token })).body).toEqual(NOBODY);
  });

  it("lets a machine read, and write only where the route says so", async () => {
    expect((await call("GET /closed", { token: "robot" })).body).toMatchObject({ user: null, client: "robot" });
    for (const method of ["POST", "PUT", "PATCH", "DELETE"]) {
      expect((await call(`${method} /closed`, { token: "robot" })).status).toBe(403);
      expect((await call(`${method} /closed`, { token: "ada" })).status).toBe(204);
    }
    expect((await call("POST /machines", { token: "robot" })).status).toBe(204);
  });

  it("answers 503 when the issuer cannot be reached, and reports why", async () => {
    const { call, errors } = serving(routes, { authenticator: () => issuerUnavailable("timeout") });
    const { status, headers } = await call("GET /optional");
    expect([status, headers.get("retry-after"), errors[0].cause]).toEqual([503, "5", "timeout"]);
  });

  it("takes the host's own function, and stays closed if that is broken", async () => {
    const session = { user: { id: "ada" }, client: null, scopes: [] };
    const authenticator = async ({ headers }) => (headers.get("cookie") === "s=1" ? session : noToken());
    expect((await serving(routes, { authenticator }).call("GET /closed", { headers: { cookie: "s=1" } })).body).toEqual(
      session,
    );
    for (const outcome of [undefined, true, {}, { user: session.user, scopes: "read write" }]) {
      expect((await serving(routes, { authenticator: () => outcome }).call("GET /scoped")).status).toBe(500);
    }
  });

  it("publishes protected-resource metadata, and points to it from a 401", async () => {
    const protectedResource = { resource: "https://api.test/v1", authorizationServers: ["https://id.test"] };
    const { call } = serving(routes, { basePath: "/v1", protectedResource });
    expect((await call("GET /v1/closed")).headers.get("www-authenticate")).toBe(
      'Bearer resource_metadata="https://api.test/.well-known/oauth-protected-resource/v1"',
    );
    expect((await call("GET /.well-known/oauth-protected-resource/v1")).body).toEqual({
      resource: "https://api.test/v1",
      authorization_servers: ["https://id.test"],
      scopes_supported: ["read", "write"],
      bearer_methods_supported: ["header"],
    });
  });
});

describe("permit", () => {
  it.each([
    [false, "Not permitted"],
    ["Only the owner", "Only the owner"],
    [undefined, "Not permitted"],
    [1, "Not permitted"],
  ])("refuses on %j, before the handler runs", async (permission, detail) => {
    const { call, received } = oneRoute({ permit: async () => permission });
    expect((await call("POST /it")).body).toMatchObject({ status: 403, detail });
    expect(received).toEqual([]);
  });

  it("of the controller holds for every route, before the route's own", async () => {
    const guarded = controller({ permit: ({ user }) => user?.id === "ada" || "Staff only" })
      .get("/a", {}, () => {})
      .get("/b", { permit: () => "Closed today" }, () => {});
    const { call } = serving(guarded);
    expect((await call("GET /a", { token: "ada" })).status).toBe(204);
    expect((await call("GET /b", { token: "ada" })).body.detail).toBe("Closed today");
    for (const line of ["GET /a", "GET /b"])
      expect((await call(line, { token: "bob" })).body.detail).toBe("Staff only");
  });
});
