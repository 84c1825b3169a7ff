import { randomBytes } from "node:crypto";
import { InputError } from "../config/errors.js";
import type { Text } from "../config/language.js";
import { parseAppUrl } from "./app-url.js";
import { type Preset, readPresets } from "./files.js";
import { escaped, fill } from "./template.js";

export type { Preset };

/** What the operator chose, not yet checked. */
export interface PresetChoice {
  preset: string;
  url?: string | undefined;
}

export interface Registration {
  client: { identifier: string; scopes: readonly string[]; redirectUris: readonly string[] };
  secret?: string | undefined;
  issuer: string;
}

export interface ConfigurationStep {
  text: Text;
  code: string;
}

let presets: readonly Preset[] | undefined;

export function listPresets(): readonly Preset[] {
  presets ??= readPresets();
  return presets;
}

function presetNamed(id: string): Preset {
  const preset = listPresets().find((candidate) => candidate.id === id);
  if (preset) return preset;
  const ids = listPresets()
    .map((candidate) => candidate.id)
    .join(", ");
  throw InputError.at("preset", { en: `Use one of: ${ids}`, de: `Erlaubt sind: ${ids}` });
}

/** The settings to register, but for the identifier. The operator's own choices go on top of them. */
export function presetClient(choice: PresetChoice): Preset["client"] {
  const preset = presetNamed(choice.preset);
  const appUrl = parseAppUrl(preset, choice.url);
  const filled = (templates: string[]): string[] => [...new Set(templates.map((uri) => fill(uri, appUrl)))];
  const { backchannelLogoutUri, ...client } = preset.client;
  return {
    ...client,
    scopes: [...client.scopes],
    redirectUris: filled(client.redirectUris),
    postLogoutRedirectUris: filled(client.postLogoutRedirectUris),
    ...(backchannelLogoutUri && { backchannelLogoutUri: fill(backchannelLogoutUri, appUrl) }),
  };
}

function withGaps({ en, de }: Text, gaps: Set<string>): Text {
  if (gaps.size === 0) return { en, de };
  const names = [...gaps].join(", ");
  return {
    en: `${en} Replace ${names} yourself: the value is not known here, or the app would misread it.`,
    de: `${de} Bitte ${names} selbst ersetzen: Der Wert ist hier nicht bekannt, oder die App würde ihn falsch lesen.`,
  };
}

/**
 * The app's own configuration for a client that is already registered. A value that cannot be written leaves a marked
 * gap rather than an error, which would lose the secret that is shown only once.
 */
export function presetConfiguration(
  choice: PresetChoice,
  { client, secret, issuer }: Registration,
): { steps: ConfigurationStep[] } {
  const preset = presetNamed(choice.preset);
  const values = {
    ...parseAppUrl(preset, choice.url),
    issuer,
    secret,
    identifier: client.identifier,
    scope: client.scopes.join(" "),
    redirectUri: client.redirectUris[0],
    /** For the app's own session cookies. Portico keeps no copy. */
    cookieKey: randomBytes(32).toString("base64url"),
  };
  const steps = preset.steps.map(({ text, syntax, code }): ConfigurationStep => {
    const gaps = new Set<string>();
    const filled = fill(code.trimEnd(), values, (value, name) => {
      const written = value === undefined ? undefined : escaped(syntax, value);
      if (written !== undefined) return written;
      const gap = `YOUR_${name.replace(/[A-Z]/g, "_$&").toUpperCase()}`;
      gaps.add(gap);
      return gap;
    });
    return { text: withGaps(text, gaps), code: filled };
  });
  return { steps };
}
