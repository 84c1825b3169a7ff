// Better Auth's OAuth provider on SQLite, with the caches that it offers for a known client and resource.
import { createServer } from "node:http";
import { oauthProvider } from "@better-auth/oauth-provider";
import { betterAuth } from "better-auth";
import { getMigrations } from "better-auth/db/migration";
import { toNodeHandler } from "better-auth/node";
import { jwt } from "better-auth/plugins";
import Database from "better-sqlite3";
import { apiScope, password, resource } from "../fixture.mjs";

const { PORT, SECRET } = process.env;
const database = new Database("better-auth.db");
database.pragma("journal_mode = wal");

const options = {
  baseURL: `http://127.0.0.1:${PORT}`,
  secret: SECRET,
  database,
  emailAndPassword: { enabled: true },
  // The whole load comes from one address.
  rateLimit: { enabled: false },
  telemetry: { enabled: false },
  plugins: [
    jwt({ jwks: { keyPairConfig: { alg: "RS256", modulusLength: 2048 } } }),
    oauthProvider({
      loginPage: "/login",
      consentPage: "/consent",
      scopes: ["openid", apiScope],
      resources: [resource],
      cachedResources: new Set([resource]),
      cachedTrustedClients: new Set(["bench"]),
      enforcePerClientResources: false,
      clientPrivileges: () => true,
      generateClientId: () => "bench",
      generateClientSecret: () => SECRET,
    }),
  ],
};
await (await getMigrations(options)).runMigrations();
const auth = betterAuth(options);

// Only a signed-in user can register a client.
const operator = { name: "Operator", email: "operator@example.org", password };
const { headers } = await auth.api.signUpEmail({ body: operator, returnHeaders: true });
await auth.api.adminCreateOAuthClient({
  headers: { cookie: headers.get("set-cookie").split(";")[0] },
  body: { grant_types: ["client_credentials"], client_credentials_scopes: [apiScope] },
});

createServer(toNodeHandler(auth)).listen(Number(PORT), "127.0.0.1");
