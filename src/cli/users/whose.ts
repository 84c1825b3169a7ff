import type { User } from "../../accounts/user-fields.js";
import type { Core } from "../../core.js";
import { CommandError } from "../failure.js";
import { accountsOf } from "../installation.js";

export interface Whose {
  username?: string;
  sub?: string;
}

export async function userNamed(core: Core, { username, sub }: Whose): Promise<User> {
  const { users } = accountsOf(core);
  if (username === undefined) {
    if (sub === undefined) throw new CommandError("Say which user, with --username or --sub.");
    return users.get(sub);
  }
  const user = await users.named(username);
  if (sub === undefined || sub === user.sub) return user;
  throw new CommandError(`The sub of ${user.username} is ${user.sub}, and it never changes. Leave out --sub.`);
}
