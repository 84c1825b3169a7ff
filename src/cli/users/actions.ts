import type { Command } from "commander";
import { fullName, type User } from "../../accounts/user-fields.js";
import { commandLine } from "../../activity/activity.js";
import { definedOnly } from "../../config/input.js";
import type { Core } from "../../core.js";
import type { Result } from "../action.js";
import { CommandError } from "../failure.js";
import { type ActiveFlags, activeOf, type ConfirmFlags } from "../flags.js";
import { accountsOf, factorsOf } from "../installation.js";
import { note, wantsJson } from "../output.js";
import { type Cell, details, moment, table } from "../table.js";
import { confirmOnTerminal, onTerminal, readSecret, requireChange, requireFlags, withoutFlags } from "../terminal.js";
import { linkLines } from "./access.js";
import { userNamed, type Whose } from "./whose.js";

const TABLE_ROWS = 100;
const USERS_PER_PAGE = 1000;

/** A flag that is not named here has the name of its field. */
interface FieldFlags extends ActiveFlags, Whose {
  passwordStdin?: boolean;
}

async function fieldsOf({ passwordStdin, inactive, ...fields }: FieldFlags): Promise<Record<string, unknown>> {
  const password = passwordStdin ? await readSecret("Password") : undefined;
  return definedOnly({ ...fields, active: activeOf({ ...fields, inactive }), password });
}

function facts(user: User): Record<string, Cell> {
  return {
    "User name": user.username,
    Sub: user.sub,
    Email: user.email && (user.emailVerified ? user.email : `${user.email} (not verified)`),
    Name: fullName(user),
    Picture: user.picture ?? undefined,
    Locale: user.locale ?? undefined,
    Active: user.active,
    Administrator: user.admin,
    Password: user.hasPassword ? "set" : "not set",
  };
}

export async function list(core: Core, flags: { search?: string; limit?: number }, command: Command): Promise<Result> {
  const { search: query, limit = wantsJson(command) ? Number.POSITIVE_INFINITY : TABLE_ROWS } = flags;
  const users: User[] = [];
  let after: string | undefined;
  do {
    const size = Math.min(USERS_PER_PAGE, limit - users.length);
    const page = await accountsOf(core).users.search({ query, after, limit: size });
    users.push(...page.users);
    after = page.next ?? undefined;
  } while (after && users.length < limit);
  if (after) note(`These are the first ${limit}. Use --search or --limit to see others.`);
  if (wantsJson(command)) return { value: users, lines: [] };
  const rows = users.map((user) => {
    const { username, sub, email, active, admin } = user;
    return { username, sub, email, name: fullName(user), active, admin };
  });
  const none = query ? "No user matches." : 'There are no users. Add one with "portico user add".';
  return { value: users, lines: table(rows, none) };
}

export async function show(core: Core, flags: Whose): Promise<Result> {
  const user = await userNamed(core, flags);
  const regions = (await core.accounts.find(user.sub))?.regions ?? [];
  const factors = await factorsOf(core).summary(user.sub);
  const apps = (await core.access.appsOf(user.sub)).map(({ client }) => client.identifier);
  const lines = details({
    ...facts(user),
    "Second factors": {
      lines: [
        ...factors.passkeys.map(({ name }) => `passkey ${name}`),
        ...(factors.oneTimeCodes ? ["one-time codes"] : []),
        ...(factors.recoveryCodesLeft > 0 ? [`${factors.recoveryCodesLeft} recovery codes`] : []),
      ],
    },
    Regions: { lines: regions.map(({ id, name, ambassador }) => `${id} ${name}${ambassador ? " (ambassador)" : ""}`) },
    "Apps with access": apps,
    Created: moment(user.createdAt),
  });
  return { value: { ...user, regions, factors, apps }, lines };
}

export async function add(
  core: Core,
  { invite, ...flags }: FieldFlags & { invite?: boolean },
  command: Command,
): Promise<Result> {
  const { users, links } = accountsOf(core);
  const asking = withoutFlags(command) && onTerminal();
  if (!asking) requireFlags({ "--username": flags.username });
  if (invite && flags.inactive) throw new CommandError("An inactive user cannot be invited. Leave out one of the two.");
  const fields = asking ? await (await import("./interview.js")).askForUser(core) : await fieldsOf(flags);
  const user = await users.add(commandLine, fields);
  const invitation = invite || (asking && !user.hasPassword) ? await links.invite(commandLine, user.sub) : undefined;

  const lines = [`Added the user ${user.username}.`, "", ...details(facts(user))];
  if (invitation) lines.push("", ...linkLines(invitation));
  else if (!user.hasPassword) lines.push("", `To let them choose a password: portico user invite --sub ${user.sub}`);
  return { value: { ...user, invitation }, lines };
}

export async function update(
  core: Core,
  { username, sub, newUsername, ...flags }: FieldFlags & { newUsername?: string },
): Promise<Result> {
  const before = await userNamed(core, { username, sub });
  const changes = await fieldsOf({ ...flags, username: newUsername });
  requireChange(changes);
  const user = await accountsOf(core).users.update(commandLine, before.sub, changes);
  return { value: user, lines: [`Changed the user ${user.username}.`, "", ...details(facts(user))] };
}

export async function remove(core: Core, flags: Whose & ConfirmFlags): Promise<Result> {
  const { sub, username } = await userNamed(core, flags);
  await confirmOnTerminal(flags, `Remove ${username} for good? (--inactive can be undone)`);
  await accountsOf(core).users.remove(commandLine, sub);
  return { value: { sub, username, removed: true }, lines: [`Removed the user ${username}.`] };
}
