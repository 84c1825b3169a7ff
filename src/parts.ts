import type { Activity } from "./activity/activity.js";
import type { Clock } from "./config/clock.js";
import type { Logger } from "./config/logger.js";
import type { Settings } from "./config/settings.js";
import type { Registry } from "./store/registry.js";
import type { Store } from "./store/store.js";

/** What nearly every service is built from. */
export interface Parts {
  settings: Settings;
  clock: Clock;
  logger: Logger;
  store: Store;
  registry: Registry;
  activity: Activity;
}
