import { newRegionSchema, type Region } from "../../accounts/regions.js";
import { type ClientInput, clientChanges } from "../../clients/client.js";
import { type PolicySettings, policyChanges } from "../../clients/policy.js";
import { scopeInput } from "../../clients/scopes.js";
import { InputError } from "../../config/errors.js";
import { parseInput, required } from "../../config/input.js";
import { presetClient } from "../../presets/presets.js";
import type { Mapping, Path, Source } from "./source.js";

/** What a document asks for. A list that it does not have is undefined, and is left alone. */
export interface Declaration {
  source: Source;
  regions?: Region[];
  scopes?: { name: string; description: string }[];
  clients?: (ClientInput & { identifier: string })[];
  policy?: Partial<PolicySettings>;
}

function clientOf({ preset, url, ...settings }: Mapping): ClientInput & { identifier: string } {
  if (preset === undefined && url !== undefined) throw InputError.at("preset", required);
  const basis = preset === undefined ? {} : presetClient({ preset: String(preset), url: String(url) });
  return parseInput(clientChanges.required({ identifier: true }), { ...basis, ...settings });
}

function simplified(key: string): string {
  return key.toLowerCase().replace(/[^a-z]|s$/g, "");
}

/** A misspelt key is refused: `requiredRegion` must not leave a client open to all. */
function mappingAt(source: Source, path: Path, value: unknown, keys: string[]): Mapping | undefined {
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    source.complain(path, `Expected keys and values. The keys are: ${keys.join(", ")}`);
    return undefined;
  }
  for (const key of Object.keys(value).filter((name) => !keys.includes(name))) {
    const meant = keys.find((name) => simplified(name) === simplified(key));
    source.complain([...path, key], `Unknown key. ${meant ? `Write ${meant}` : `The keys are: ${keys.join(", ")}`}`);
  }
  return Object.fromEntries(Object.entries(value).filter(([key]) => keys.includes(key)));
}

export function readDeclaration(source: Source): Declaration {
  const content = mappingAt(source, [], source.content, ["regions", "scopes", "clients", "policy"]) ?? {};

  function list<Item>(
    name: string,
    { keys, unique }: { keys: string[]; unique: (keyof Item & string)[] },
    read: (entry: Mapping) => Item,
  ): Item[] | undefined {
    const entries = content[name];
    if (!Array.isArray(entries)) {
      if (entries !== undefined) source.complain([name], "Expected a list. For none, write []");
      return undefined;
    }
    const items: Item[] = [];
    for (const [index, value] of entries.entries()) {
      const entry = mappingAt(source, [name, index], value, keys);
      const item = entry && source.checked([name, index], () => read(entry));
      if (!item) continue;
      for (const key of unique.filter((field) => items.some((other) => other[field] === item[field]))) {
        source.complain([name, index, key], `${item[key]} is in the list twice`);
      }
      items.push(item);
    }
    return items;
  }

  const clientKeys = [...Object.keys(clientChanges.shape), "preset", "url"];
  const policyKeys = Object.keys(policyChanges.shape);
  const policy = content.policy !== undefined ? mappingAt(source, ["policy"], content.policy, policyKeys) : undefined;
  const declaration: Declaration = {
    source,
    regions: list<Region>("regions", { keys: ["id", "name"], unique: ["id", "name"] }, (entry) =>
      parseInput(newRegionSchema.required(), entry),
    ),
    scopes: list("scopes", { keys: ["name", "description"], unique: ["name"] }, (entry) => {
      const { name, description = name } = parseInput(scopeInput, entry);
      return { name, description };
    }),
    clients: list("clients", { keys: clientKeys, unique: ["identifier"] }, (entry) => clientOf(source.resolve(entry))),
    policy: policy && source.checked(["policy"], () => parseInput(policyChanges, policy)),
  };
  source.refuseIfWrong();
  return declaration;
}
