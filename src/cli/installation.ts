import { existsSync } from "node:fs";
import type { BuiltInAccounts } from "../accounts/built-in.js";
import type { Factors } from "../accounts/factors/factors.js";
import { usersAreTheHosts } from "../accounts/unreachable.js";
import { type Core, openCore } from "../core.js";
import { sqlitePath } from "../store/store.js";
import { note } from "./output.js";
import { loadSettings } from "./settings.js";

export async function openInstallation(): Promise<Core> {
  const settings = loadSettings();
  const isNew = !settings.databaseUrl && !existsSync(sqlitePath(settings));
  const core = await openCore(settings);
  // In the wrong folder, a command would otherwise seem to work and never reach the server.
  if (isNew) note(`Created a new installation in ${settings.dataDir}. To use another one, set PORTICO_DATA_DIR.`);
  return core;
}

export function accountsOf({ builtIn }: Core): BuiltInAccounts {
  return builtIn ?? usersAreTheHosts();
}

export function factorsOf({ factors }: Core): Factors {
  return factors ?? usersAreTheHosts();
}
