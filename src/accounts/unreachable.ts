import { ConfigurationError } from "../config/errors.js";
import type { Accounts } from "./accounts.js";

export function usersAreTheHosts(): never {
  throw new ConfigurationError(
    "This database belongs to an application that embeds Portico, and that application keeps the users and regions. " +
      "For a server with users of its own, set another PORTICO_DATA_DIR or PORTICO_DATABASE_URL.",
  );
}

/** A host's users as the command line has them. Answering "nobody" would end their grants as those of deleted users. */
export const unreachableAccounts: Accounts = {
  signedIn: usersAreTheHosts,
  find: usersAreTheHosts,
  loginUrl: usersAreTheHosts,
  signOut: usersAreTheHosts,
};
