import { isDeepStrictEqual } from "node:util";
import type { Region } from "../../accounts/regions.js";
import { type ClientInput, type ClientSettings, clientDefaults } from "../../clients/client.js";
import { resolveClient } from "../../clients/clients.js";
import type { PolicySettings } from "../../clients/policy.js";
import { standardScopes } from "../../clients/scopes.js";
import type { Core } from "../../core.js";
import type { Declaration } from "./declaration.js";
import type { SuppliedSecrets } from "./supplied-secrets.js";

/** One difference between the file and the installation. It holds no secret. */
export interface Change {
  action: "add" | "update" | "remove";
  kind: "region" | "scope" | "client" | "policy";
  id: string | number;
  fields: { name: string; from?: unknown; to?: unknown }[];
}

export interface Steps<Item> {
  add: Item[];
  update: Item[];
  remove: Item[];
}

export type WantedClient = ClientSettings & Pick<ClientInput, "secret">;

export interface Plan {
  regions: Steps<Region>;
  scopes: Steps<{ name: string; description: string }>;
  clients: Steps<WantedClient>;
  policy: Partial<PolicySettings>;
  changes: Change[];
  /** What `prune` would remove. */
  kept: Pick<Change, "kind" | "id">[];
  warnings: string[];
}

/** What a plan is made from. */
export type Installed = Pick<Core, "store" | "clients" | "policy" | "builtIn">;

function differences(before: object, after: object): Change["fields"] {
  return Object.entries(after).flatMap(([name, to]) => {
    const from: unknown = before[name as keyof object];
    if (isDeepStrictEqual(from, to)) return [];
    return name === "secret" ? { name } : { name, from, to };
  });
}

/**
 * A setting that the file leaves out goes back to its default, except `active`: a host applies at every start, and
 * that must not bring back a client that was shut off. A secret stays in only if it is a new one.
 */
async function wantedClients(
  installed: Installed,
  { source, clients }: Declaration,
  scopes: string[],
  secrets: SuppliedSecrets,
): Promise<WantedClient[]> {
  const wanted: WantedClient[] = [];
  for (const [index, input] of clients?.entries() ?? []) {
    const active = input.active ?? (await installed.clients.find(input.identifier))?.active;
    const settings = source.checked(["clients", index], () => resolveClient({ ...input, active }, scopes));
    if (!settings) continue;
    const { identifier, secret } = input;
    const { secretHash } = await installed.clients.secretsOf(identifier);
    const isNew = secret !== undefined && !(await secrets.matches(secret, secretHash));
    wanted.push(isNew ? { ...settings, secret } : settings);
  }
  return wanted;
}

/** Compares, and checks everything that could stop the change. It changes nothing. */
export async function planFor(
  installed: Installed,
  declaration: Declaration,
  prune: boolean,
  secrets: SuppliedSecrets,
): Promise<Plan> {
  const { source, policy = {} } = declaration;
  const changes: Change[] = [];
  const kept: Plan["kept"] = [];

  /** `after` is what there will be. */
  function compare<Item extends object>(
    { kind, key, defaults = {} }: { kind: Change["kind"]; key: keyof Item; defaults?: object },
    current: Item[],
    wanted: Item[] | undefined,
  ): Steps<Item> & { after: Item[] } {
    const steps: Steps<Item> = { add: [], update: [], remove: [] };
    const idOf = (item: Item): Change["id"] => item[key] as Change["id"];
    const step = (action: Change["action"], item: Item, fields: Change["fields"]): void => {
      steps[action].push(item);
      changes.push({ action, kind, id: idOf(item), fields });
    };
    const others = new Map(current.map((item) => [idOf(item), item]));
    for (const item of wanted ?? []) {
      const before = others.get(idOf(item));
      const fields = differences(before ?? { ...defaults, [key]: item[key] }, item);
      if (!before)
        step(
          "add",
          item,
          fields.map(({ name, to }) => ({ name, to })),
        );
      else if (fields.length > 0) step("update", item, fields);
      others.delete(idOf(item));
    }
    for (const [id, item] of wanted ? others : []) {
      if (prune) step("remove", item, []);
      else kept.push({ kind, id });
    }
    return { ...steps, after: [...(wanted ?? []), ...(wanted && prune ? [] : others.values())] };
  }

  if (declaration.regions && !installed.builtIn) source.complain(["regions"], "The host application keeps the regions");
  const regions = compare({ kind: "region", key: "id" }, await installed.store.regions.all(), declaration.regions);
  const idsByName = new Map(regions.after.map(({ id, name }) => [name, id]));
  for (const [index, { id, name }] of declaration.regions?.entries() ?? []) {
    const holder = idsByName.get(name);
    if (holder !== id) source.complain(["regions", index, "name"], `Region ${holder} has this name`);
  }

  const scopes = compare({ kind: "scope", key: "name" }, await installed.store.scopes.all(), declaration.scopes);
  const scopeNames = [...standardScopes, ...scopes.after.map(({ name }) => name)];
  const wanted = await wantedClients(installed, declaration, scopeNames, secrets);
  source.refuseIfWrong();
  const clients = compare<WantedClient>(
    { kind: "client", key: "identifier", defaults: clientDefaults },
    await installed.clients.list(),
    declaration.clients && wanted,
  );

  const fields = differences(await installed.policy.get(), policy);
  if (fields.length > 0) changes.push({ action: "update", kind: "policy", id: "", fields });

  const regionIds = new Set(idsByName.values());
  const warnings = (installed.builtIn ? clients.after : []).flatMap(({ identifier, requiredRegions }) =>
    requiredRegions
      .filter((id) => !regionIds.has(id))
      .map((id) => `The client ${identifier} requires the region ${id}, which does not exist and admits no one.`),
  );
  return { regions, scopes, clients, policy, changes, kept, warnings };
}
