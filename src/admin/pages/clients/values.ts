import type { ClientInput, ClientSettings } from "../../../clients/client.js";
import { InputError } from "../../../config/errors.js";
import type { Params } from "../../../http/params.js";
import type { FormValues } from "../../../web/components/form.js";
import { regionId, typedRegions } from "../controls.js";

export const switches = [
  "requireSecondFactor",
  "skipConsent",
  "requirePkce",
  "claimsInIdToken",
  "ignoreUnknownScopes",
  "allowUnauthenticatedRefresh",
] as const;

function lines(text: string): string[] {
  return text.split(/[\r\n]/).flatMap((line) => line.trim() || []);
}

function keySet(text: string): unknown {
  if (text.trim() === "") return null;
  try {
    return JSON.parse(text);
  } catch {
    throw InputError.at("jwks", {
      en: 'This is not JSON. Paste a key set: {"keys": [ … ]}',
      de: 'Das ist kein JSON. Bitte eine Schlüsselmenge einfügen: {"keys": [ … ]}',
    });
  }
}

/** A client's settings, for its form. */
export function storedValues(client: Omit<ClientSettings, "identifier" | "name">): FormValues {
  const { requiredRegions, jwks } = client;
  return { ...client, requiredRegions: requiredRegions.map(String), jwks: jwks && JSON.stringify(jwks, null, 2) };
}

/** What was typed, to show it again. */
export function typedValues(form: Params): FormValues {
  return {
    identifier: form.get("identifier"),
    name: form.get("name"),
    confidential: form.get("confidential") === "true",
    redirectUris: lines(form.text("redirectUris")),
    postLogoutRedirectUris: lines(form.text("postLogoutRedirectUris")),
    resources: lines(form.text("resources")),
    scopes: form.all("scopes"),
    impliedScopes: form.all("impliedScopes"),
    grantTypes: form.all("grantTypes"),
    requiredRegions: typedRegions(form, "requiredRegions"),
    accessTokenAlg: form.get("accessTokenAlg"),
    backchannelLogoutUri: form.text("backchannelLogoutUri").trim() || null,
    jwks: form.text("jwks"),
    ...Object.fromEntries(switches.map((name) => [name, form.has(name)])),
  };
}

/** The same for the client registry, which checks every value. */
export function clientInput(form: Params): ClientInput {
  return {
    ...typedValues(form),
    requiredRegions: typedRegions(form, "requiredRegions").map(regionId),
    jwks: keySet(form.text("jwks")),
    secret: form.get("secret"),
  } as ClientInput;
}
