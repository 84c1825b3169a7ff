// Fills a database before its server starts. Only this uses Portico's internals: a million sign-ins would take hours.
import { randomUUID } from "node:crypto";
import { decodeJwt } from "jose";
import { inBatches } from "../../dist/accounts/transfer/batches.js";
import { commandLine } from "../../dist/activity/activity.js";
import { parseSettings } from "../../dist/config/settings.js";
import { openCore } from "../../dist/core.js";
import { expiryAfterIssue, newGrant } from "../../dist/oauth/grant-life.js";
import { REFRESH_TOKEN, tokensForUser } from "../../dist/oauth/tokens.js";
import { apiScope, password, redirectUri, resource, subOf, userScope } from "../fixture.mjs";

const scopes = [...userScope.split(" "), apiScope];

async function addFirstUser(core, client) {
  const sub = subOf(0);
  const { users, regions } = core.builtIn;
  const names = { username: sub, givenName: "Sample", familyName: sub };
  await users.add(commandLine, { sub, ...names, email: `${sub}@example.org`, password });
  await regions.add(commandLine, { id: 741, name: "Köln" });
  await regions.join(commandLine, 741, sub, false);
  const now = Date.now();
  const login = { sub, sid: null, authTime: now, amr: ["pwd"] };
  const grant = newGrant({ client, login, scopes, resources: [] }, now, expiryAfterIssue(core, client, now));
  await core.store.grants.insert({ ...grant, generation: 1 });
}

/** Copies the first user's rows, each time with another name and a random grant id. */
async function multiply({ dialect, run }, users) {
  const randomId = `substr(${dialect === "sqlite" ? "hex(randomblob(11))" : "md5(random()::text)"}, 1, 22)`;
  if (dialect === "sqlite") await run("pragma cache_size = -524288", []);
  for (const table of ["portico_subs", "portico_users", "portico_memberships", "portico_grants"]) {
    const [first] = await run(`select * from ${table}`, []);
    const columns = Object.keys(first).map((name) => `"${name}"`);
    const values = Object.entries(first).map(([name, value]) => {
      if (name === "id" || name === "sid") return randomId;
      return String(value).includes(subOf(0)) ? `replace("${name}", '${subOf(0)}', '${subOf("")}' || n)` : `"${name}"`;
    });
    await run(
      `insert into ${table} (${columns})
       with recursive numbers (n) as (select 1 union all select n + 1 from numbers where n + 1 < ${users})
       select ${values} from (select * from ${table} limit 1) as original cross join numbers`,
      [],
    );
  }
  if (dialect === "postgres") await run("vacuum analyze", []);
}

/** Grants from all over the table, in an order that follows no index. */
async function sampleGrants({ store }, users, count = 0) {
  const grants = [];
  for (let index = 0; index < count; index++) {
    grants.push(...(await store.grants.unrevoked({ sub: subOf(Math.floor((index * users) / count)) })));
  }
  const place = ({ sid }) => sid ?? "";
  return grants.sort((one, other) => (place(one) < place(other) ? -1 : 1));
}

/** The claims of one real token, signed anew for each grant. That spares an ID token each. */
async function accessTokensOf(core, client, grants) {
  if (grants.length === 0) return [];
  const [grant] = grants;
  const request = { client, account: await core.accounts.find(grant.sub), grant, scopes, resources: [], generation: 1 };
  const claims = decodeJwt((await tokensForUser(core, request)).access_token);
  const sign = (own) => core.signer.sign("access", client.accessTokenAlg, { ...claims, ...own, jti: randomUUID() });
  const tokenOf = async ({ id, sub }) => ({ sub, token: await sign({ sub, grant_id: id }) });
  const tokens = [];
  // All at once would keep this process busy for longer than a new PostgreSQL connection may take.
  await inBatches(grants, async (batch) => tokens.push(...(await Promise.all(batch.map(tokenOf)))));
  return tokens;
}

export async function populate(settings, { alg, users, sample = {} }) {
  const core = await openCore(parseSettings(settings));
  try {
    await core.scopes.add(commandLine, { name: apiScope });
    const { client, secret } = await core.clients.add(commandLine, {
      identifier: "bench",
      confidential: true,
      redirectUris: [redirectUri],
      grantTypes: ["authorization_code", "refresh_token", "client_credentials"],
      scopes,
      resources: [resource],
      accessTokenAlg: alg,
    });
    await addFirstUser(core, client);
    await multiply(core.store.sql, users);

    const refreshTokenOf = ({ id, sub, generation }) => ({
      sub,
      token: core.sealer.seal(REFRESH_TOKEN, [id, generation]),
    });
    return {
      secret,
      refreshTokens: (await sampleGrants(core, users, sample.refreshTokens)).map(refreshTokenOf),
      accessTokens: await accessTokensOf(core, client, await sampleGrants(core, users, sample.accessTokens)),
    };
  } finally {
    await core.close();
  }
}
