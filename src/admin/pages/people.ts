import type { Account } from "../../accounts/accounts.js";
import { userNamed } from "../../accounts/user-records.js";
import type { Core } from "../../core.js";

/** Whom an administrator means by a user name, an address or a `sub`. A host's users are known by `sub` alone. */
export async function accountNamed({ builtIn, store, accounts }: Core, typed: string): Promise<Account | undefined> {
  const user = builtIn && (await userNamed(store, typed));
  return accounts.find(user?.sub ?? typed);
}
