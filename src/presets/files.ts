import { readdirSync, readFileSync } from "node:fs";
import { parse } from "yaml";
import * as z from "zod";
import { syntaxes } from "./template.js";

const FOLDER = new URL("../../presets/", import.meta.url);

const text = z.strictObject({ en: z.string(), de: z.string() });

const presetFile = z.strictObject({
  name: text,
  /** Whether the operator gives the app's base address, or the redirect URI itself. */
  urlKind: z.enum(["base", "redirect"]).default("base"),
  urlHint: text,
  exampleUrl: z.string(),
  client: z.strictObject({
    name: z.string(),
    confidential: z.boolean(),
    scopes: z.array(z.string()),
    requirePkce: z.boolean().optional(),
    redirectUris: z.array(z.string()),
    postLogoutRedirectUris: z.array(z.string()).default([]),
    backchannelLogoutUri: z.string().optional(),
  }),
  steps: z.array(z.strictObject({ text, syntax: z.enum(syntaxes), code: z.string() })),
});

/** A file in presets/. Its name without `.yaml` is the `id`. */
export interface Preset extends z.output<typeof presetFile> {
  id: string;
}

export function readPresets(): Preset[] {
  return readdirSync(FOLDER)
    .filter((file) => file.endsWith(".yaml"))
    .sort()
    .map((file) => ({
      id: file.slice(0, -".yaml".length),
      ...presetFile.parse(parse(readFileSync(new URL(file, FOLDER), "utf8"))),
    }));
}
