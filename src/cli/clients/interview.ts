import { type ClientInput, clientChanges, clientDefaults, type GrantType, grantTypes } from "../../clients/client.js";
import { resolveClient } from "../../clients/clients.js";
import { InputError } from "../../config/errors.js";
import { parseInput, required } from "../../config/input.js";
import type { Core } from "../../core.js";
import { listPresets, type Preset, presetClient } from "../../presets/presets.js";
import { BETWEEN_URIS, numberList } from "../flags.js";
import { askOne, askSome, askText, askYesNo, begin, finish } from "../questions.js";
import type { NewClient } from "./input.js";

const REGIONS_TO_TICK = 30;

const grantHints: Record<GrantType, string> = {
  authorization_code: "people sign in with a browser",
  refresh_token: "and stay signed in",
  client_credentials: "the app acts for itself",
  password: "legacy: the app sees the password",
  device_code: "command-line tools and TVs",
};

function askIdentifier({ clients }: Core): Promise<string> {
  return askText("Identifier (the app's client_id)", async (identifier) => {
    parseInput(clientChanges, { identifier });
    if (!(await clients.find(identifier))) return;
    throw InputError.at("", { en: "This client exists already", de: "Diesen Client gibt es schon" });
  });
}

async function askUris(): Promise<string[]> {
  const split = (text: string): string[] => text.replace(/,$/, "").split(BETWEEN_URIS);
  const answer = await askText("Redirect URIs, separated by commas", (text) => {
    if (text === "") throw InputError.at("", required);
    parseInput(clientChanges, { redirectUris: split(text) });
  });
  return split(answer);
}

async function askRegions({ builtIn }: Core): Promise<number[]> {
  const all = await builtIn?.regions.all();
  if (all?.length === 0) return [];
  if (all && all.length <= REGIONS_TO_TICK) {
    const choices = all.map(({ id, name }) => ({ value: String(id), label: `${id} ${name}` }));
    return (await askSome("Required regions (none admits everyone)", choices, [])).map(Number);
  }
  const exist = (text: string): Promise<unknown> => Promise.all(numberList(text).map((id) => builtIn?.regions.get(id)));
  return numberList(await askText("Ids of required regions, separated by commas (none admits everyone)", exist));
}

async function askSettings(core: Core): Promise<ClientInput> {
  const confidential = await askYesNo("Confidential? (It runs on a server and can keep a secret)");
  const possible = grantTypes.filter((name) => confidential || (name !== "client_credentials" && name !== "password"));
  const grantChoices = possible.map((value) => ({ value, hint: grantHints[value] }));
  const grants = (await askSome("Grant types", grantChoices, clientDefaults.grantTypes)) as GrantType[];
  const redirectUris = grants.includes("authorization_code") ? await askUris() : [];
  const scopeChoices = (await core.scopes.list()).map(({ name, description }) => ({ value: name, hint: description }));
  const scopes = await askSome("Scopes", scopeChoices, clientDefaults.scopes);
  return { confidential, grantTypes: grants, redirectUris, scopes };
}

async function askForPreset({ id: preset, urlHint, exampleUrl }: Preset): Promise<NewClient> {
  const url = await askText(`${urlHint.en}, such as ${exampleUrl}`, (url) => {
    const client = presetClient({ preset, url });
    resolveClient({ ...client, identifier: preset }, client.scopes);
  });
  return { choice: { preset, url }, input: presetClient({ preset, url }) };
}

/** Asks for what most clients need. The rarer settings have flags. */
export async function askForClient(core: Core): Promise<NewClient> {
  begin("Register an app");
  const identifier = await askIdentifier(core);
  const name = await askText("Name, shown at consent", (name) => parseInput(clientChanges, { name }), identifier);
  const known = listPresets().map(({ id, name }) => ({ value: id, label: name.en }));
  const kind = await askOne("Which app is it?", [{ value: "", label: "Any app: I enter its settings" }, ...known]);
  const preset = listPresets().find(({ id }) => id === kind);
  const { choice, input }: NewClient = preset ? await askForPreset(preset) : { input: await askSettings(core) };
  const requiredRegions = await askRegions(core);
  finish();
  return { choice, input: { ...input, identifier, name, requiredRegions } };
}
