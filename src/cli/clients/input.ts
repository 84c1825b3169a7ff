import { readPublicKeys } from "../../admin/apply/files.js";
import type { ClientInput, ClientSettings } from "../../clients/client.js";
import { definedOnly } from "../../config/input.js";
import { type PresetChoice, presetClient } from "../../presets/presets.js";
import { CommandError } from "../failure.js";
import { type ActiveFlags, activeOf } from "../flags.js";
import { readSecret } from "../terminal.js";

/** A flag that is not named here has the name of its setting. */
export interface ClientFlags extends Partial<ClientSettings>, ActiveFlags {
  preset?: string;
  url?: string;
  public?: boolean;
  redirectUri?: string[];
  postLogoutRedirectUri?: string[];
  resource?: string[];
  jwksFile?: string;
  secretStdin?: boolean;
}

export interface NewClient {
  input: ClientInput;
  choice?: PresetChoice;
}

export async function inputOf(flags: ClientFlags): Promise<ClientInput> {
  const { preset: _preset, url: _url, inactive: _inactive, public: isPublic, ...rest } = flags;
  const { redirectUri, postLogoutRedirectUri, resource, jwksFile, secretStdin, ...settings } = rest;
  return definedOnly({
    ...settings,
    active: activeOf(flags),
    confidential: isPublic ? false : flags.confidential,
    redirectUris: redirectUri,
    postLogoutRedirectUris: postLogoutRedirectUri,
    resources: resource,
    backchannelLogoutUri: flags.backchannelLogoutUri === "" ? null : flags.backchannelLogoutUri,
    jwks: jwksFile === "" ? null : jwksFile === undefined ? undefined : readPublicKeys(jwksFile),
    secret: secretStdin ? await readSecret("Secret") : undefined,
  });
}

export async function newClientOf(flags: ClientFlags): Promise<NewClient> {
  const { preset, url } = flags;
  if (preset !== undefined) {
    const choice = { preset, url };
    return { choice, input: { ...presetClient(choice), ...(await inputOf(flags)) } };
  }
  if (url !== undefined) throw new CommandError("--url belongs to --preset. Without a preset, use --redirect-uri.");
  return { input: await inputOf(flags) };
}
