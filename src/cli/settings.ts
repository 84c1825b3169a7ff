import { loadEnvironment, settingsFromEnvironment, unknownVariables } from "../config/environment.js";
import { parseSettings, type Settings } from "../config/settings.js";
import { warn } from "./output.js";

/** The settings from the environment and `.env`. Warns of variables that look like settings and are none. */
export function loadSettings(): Settings {
  const environment = loadEnvironment();
  for (const name of unknownVariables(environment)) warn(`${name} is not a setting of Portico and is ignored.`);
  return parseSettings(settingsFromEnvironment(environment));
}
