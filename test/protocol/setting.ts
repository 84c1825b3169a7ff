import { createLocalJWKSet, jwtVerify } from "jose";
import { beforeAll } from "vitest";
import type { App } from "../support/app.js";
import { type ServerOptions, type TestServer, useServer } from "../support/server.js";

export const allScopes = ["openid", "profile", "email", "regions", "groups", "offline_access"];
export const allGrants = ["authorization_code", "refresh_token", "client_credentials", "password", "device_code"];

type User = Awaited<ReturnType<TestServer["addUser"]>>;

/** A server with a user and two clients that may do everything. Tests that change one of them add their own. */
export function useSetting(options?: ServerOptions) {
  const server = useServer(options);
  const setting = { server } as { server: TestServer; user: User; app: App; other: App };
  beforeAll(async () => {
    for (const name of ["notes:read", "notes:write"]) await server.core.scopes.add({ id: "test" }, { name });
    const client = { scopes: [...allScopes, "notes:read", "notes:write"], grantTypes: allGrants };
    setting.user = await server.addUser();
    setting.app = await server.addClient({ ...client, resources: ["https://api.example", "https://files.example/v1"] });
    setting.other = await server.addClient(client);
  });
  return setting;
}

/** Checks a token as an app would: against the published keys, at the server's time. */
export async function verified(server: TestServer, token: string) {
  const keys = createLocalJWKSet((await server.get("/.well-known/jwks.json")).body);
  return jwtVerify(token, keys, { issuer: server.issuer, currentDate: new Date(server.clock.now()) });
}

export function scopesIn({ scope }: { scope?: unknown }) {
  return String(scope ?? "")
    .split(" ")
    .filter(Boolean)
    .sort();
}
