import type { BuiltInAccounts } from "../../accounts/built-in.js";
import type { Core } from "../../core.js";
import type { View } from "../view.js";

/** What the pages of the built-in accounts are made from. */
export interface PageParts {
  core: Core;
  view: View;
  accounts: BuiltInAccounts;
}
