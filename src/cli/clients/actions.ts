import type { Command } from "commander";
import { commandLine } from "../../activity/activity.js";
import { duration } from "../../activity/wording.js";
import { type Client, clientDefaults } from "../../clients/client.js";
import type { SavedClient } from "../../clients/clients.js";
import { SECOND } from "../../config/clock.js";
import type { Core } from "../../core.js";
import { listPresets, presetConfiguration } from "../../presets/presets.js";
import type { Result } from "../action.js";
import type { ConfirmFlags } from "../flags.js";
import { warn } from "../output.js";
import { details, moment, table } from "../table.js";
import { confirmOnTerminal, onTerminal, readSecret, requireChange, requireFlags, withoutFlags } from "../terminal.js";
import { type ClientFlags, inputOf, newClientOf } from "./input.js";

interface Named {
  identifier: string;
}

function typeOf({ confidential, jwks }: Client): string {
  return jwks ? "confidential (keys)" : confidential ? "confidential" : "public";
}

/** Unless `whole`, it leaves out the rarer settings that are at their default. */
function describe(client: Client, whole: boolean): string[] {
  const rare = <Name extends keyof typeof clientDefaults>(name: Name): Client[Name] | undefined =>
    whole || JSON.stringify(client[name]) !== JSON.stringify(clientDefaults[name]) ? client[name] : undefined;
  const keys = rare("jwks");
  return details({
    Identifier: client.identifier,
    Name: client.name,
    Type: typeOf(client),
    Active: rare("active"),
    "Redirect URIs": { lines: client.redirectUris },
    Scopes: client.scopes,
    "Implied scopes": rare("impliedScopes"),
    "Grant types": client.grantTypes,
    "Required regions": rare("requiredRegions"),
    "After sign-out": rare("postLogoutRedirectUris") && { lines: client.postLogoutRedirectUris },
    "Back-channel logout": rare("backchannelLogoutUri"),
    Resources: rare("resources") && { lines: client.resources },
    "Public keys": keys && { lines: keys.keys.map(({ kty, crv, kid }) => [kty, crv, kid].filter(Boolean).join(" ")) },
    "Skips consent": rare("skipConsent"),
    "Requires PKCE": rare("requirePkce") === undefined ? undefined : client.requirePkce || !client.confidential,
    "Requires second factor": rare("requireSecondFactor"),
    "Ignores unknown scopes": rare("ignoreUnknownScopes"),
    "Unauthenticated refresh": rare("allowUnauthenticatedRefresh"),
    "Claims in ID token": rare("claimsInIdToken"),
    "Access token algorithm": rare("accessTokenAlg"),
    Created: whole ? moment(client.createdAt) : undefined,
  });
}

function secretLines(secret: string | undefined, supplied: boolean | undefined): string[] {
  return secret === undefined || supplied ? [] : ["", `Secret: ${secret}`, "Copy it now: it cannot be shown again."];
}

async function saved(core: Core, verb: string, { client, secret }: SavedClient, flags: ClientFlags): Promise<Result> {
  const regions = await core.builtIn?.regions.all();
  for (const id of client.requiredRegions) {
    if (!regions || regions.some((region) => region.id === id)) continue;
    warn(`There is no region ${id}, so it admits no one until "portico region add" creates it.`);
  }
  const lines = [`${verb} the client ${client.identifier}.`, "", ...describe(client, false)];
  return { value: { ...client, secret }, lines: [...lines, ...secretLines(secret, flags.secretStdin)] };
}

export async function list({ clients }: Core): Promise<Result> {
  const all = await clients.list();
  const rows = all.map((client) => ({
    identifier: client.identifier,
    name: client.name,
    type: typeOf(client),
    active: client.active,
    regions: client.requiredRegions,
    "redirect URIs":
      client.redirectUris.length > 2
        ? `${client.redirectUris[0]} and ${client.redirectUris.length - 1} more`
        : client.redirectUris,
  }));
  return { value: all, lines: table(rows, 'There are no clients. Register one with "portico oauth-client add".') };
}

export async function show({ clients }: Core, { identifier }: Named): Promise<Result> {
  const client = await clients.get(identifier);
  return { value: client, lines: describe(client, true) };
}

export async function add(core: Core, flags: ClientFlags, command: Command): Promise<Result> {
  const asking = withoutFlags(command) && onTerminal();
  const { input, choice } = asking
    ? await (await import("./interview.js")).askForClient(core)
    : await newClientOf(flags);
  const redirects = (input.grantTypes ?? clientDefaults.grantTypes).includes("authorization_code");
  requireFlags({ "--identifier": input.identifier, ...(redirects && { "--redirect-uri": input.redirectUris }) });

  const added = await core.clients.add(commandLine, input);
  const { lines } = await saved(core, "Added", added, flags);
  const { issuer } = core.settings;
  const steps = choice && presetConfiguration(choice, { ...added, issuer }).steps;
  const configuration = steps?.map(({ text, code }) => ({ text: text.en, code }));
  const advice = configuration?.flatMap(({ text, code }) => ["", text, "", ...code.split("\n")]);
  return {
    value: { ...added.client, secret: added.secret, configuration },
    lines: [...lines, ...(advice ?? ["", `Give the app the issuer ${issuer}`])],
  };
}

export async function update(core: Core, { identifier, ...flags }: ClientFlags & Named): Promise<Result> {
  const input = await inputOf(flags);
  requireChange(input);
  return saved(core, "Changed", await core.clients.update(commandLine, identifier, input), flags);
}

export async function rotateSecret(
  { clients }: Core,
  { identifier, keepOld = 0, secretStdin }: Named & { keepOld?: number; secretStdin?: boolean },
): Promise<Result> {
  const options = { keepOldSeconds: keepOld / SECOND, secret: secretStdin ? await readSecret("Secret") : undefined };
  const { client, secret } = await clients.rotateSecret(commandLine, identifier, options);
  const old = keepOld > 0 ? `works for another ${duration(keepOld)}` : "no longer works";
  const lines = [`${identifier} has a new secret. The old one ${old}.`, ...secretLines(secret, secretStdin)];
  return { value: { ...client, secret }, lines };
}

export async function remove({ clients }: Core, flags: Named & ConfirmFlags): Promise<Result> {
  const { identifier, name } = await clients.get(flags.identifier);
  await confirmOnTerminal(flags, `Remove ${identifier} (${name}) and end everyone's sign-in to it?`);
  await clients.remove(commandLine, identifier);
  return { value: { identifier, removed: true }, lines: [`Removed the client ${identifier}.`] };
}

export async function presets(): Promise<Result> {
  const rows = listPresets().map(({ id, name, exampleUrl }) => ({ preset: id, app: name.en, url: exampleUrl }));
  return { value: rows, lines: table(rows, "There are no presets.") };
}
