import { existsSync, readFileSync } from "node:fs";
import { parseEnv } from "node:util";
import { ConfigurationError, messageOf } from "./errors.js";
import { environmentName, type SettingsInput, settingNames } from "./settings.js";

export type Environment = Record<string, string | undefined>;

/** The process's variables over those of `.env` in the working directory. */
export function loadEnvironment(): Environment {
  if (!existsSync(".env")) return process.env;
  return { ...parseEnv(readText(".env", ".env")), ...process.env };
}

function readText(path: string, setting: string): string {
  try {
    const bytes = readFileSync(path);
    // Windows editors and shells add a byte-order mark, or save as UTF-16.
    return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? "utf-16le" : "utf-8").decode(bytes);
  } catch (error) {
    throw new ConfigurationError(`${setting}: the file cannot be read (${messageOf(error)})`);
  }
}

function settingValue(environment: Environment, name: string): string | undefined {
  const value = environment[name] || undefined;
  const file = environment[`${name}_FILE`];
  if (!file) return value;
  if (value) throw new ConfigurationError(`${name} and ${name}_FILE are both set. Keep one of them.`);
  const content = readText(file, `${name}_FILE`).trim();
  if (!content) throw new ConfigurationError(`${name}_FILE: ${file} is empty`);
  return content;
}

export function settingsFromEnvironment(environment: Environment): SettingsInput {
  return Object.fromEntries(settingNames.map((name) => [name, settingValue(environment, environmentName(name))]));
}

/** Probably misspelt. Only a warning, since Kubernetes adds variables with a service's name as their prefix. */
export function unknownVariables(environment: Environment): string[] {
  const known = new Set(settingNames.map(environmentName));
  return Object.keys(environment).filter(
    (name) => name.startsWith("PORTICO_") && !known.has(name.replace(/_FILE$/, "")),
  );
}
