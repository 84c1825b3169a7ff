import type { Command } from "commander";
import { type Member, newRegionSchema, type Region } from "../../accounts/regions.js";
import { commandLine } from "../../activity/activity.js";
import { parseInput } from "../../config/input.js";
import type { Core } from "../../core.js";
import type { Result } from "../action.js";
import { CommandError } from "../failure.js";
import { type ConfirmFlags, wholeNumber } from "../flags.js";
import { accountsOf } from "../installation.js";
import { warn } from "../output.js";
import { table } from "../table.js";
import { confirmOnTerminal, onTerminal, requireFlags, withoutFlags } from "../terminal.js";

type Which = Partial<Region>;

const MEMBERS_PER_PAGE = 1000;

function titleOf({ id, name }: Region): string {
  return `the region ${id} (${name})`;
}

async function regionNamed(core: Core, { id, name }: Which): Promise<Region> {
  const { regions } = accountsOf(core);
  if (id === undefined && name === undefined) throw new CommandError("Say which region, with --id or --name.");
  const isNamed = (region: Region): boolean => name === undefined || region.name === name.trim().normalize();
  const region = id === undefined ? (await regions.all()).find(isNamed) : await regions.get(id);
  if (!region) throw new CommandError(`There is no region ${JSON.stringify(name)}. "portico region list" shows them.`);
  if (!isNamed(region)) throw new CommandError(`Region ${id} is called ${region.name}. Give only --id or only --name.`);
  return region;
}

async function askForRegion(): Promise<Which> {
  const { askText, begin, finish } = await import("../questions.js");
  begin("Add a region");
  const name = await askText("Name", (name) => parseInput(newRegionSchema, { name }));
  const regionWith = (id: string): Which => parseInput(newRegionSchema, { name, id: id ? wholeNumber(id) : undefined });
  const id = await askText("Id (leave it empty for the next free one)", regionWith);
  finish();
  return regionWith(id);
}

export async function list(core: Core): Promise<Result> {
  const regions = await accountsOf(core).regions.list();
  const rows = regions.map((region) => ({ ...region }));
  return { value: regions, lines: table(rows, 'There are no regions. Add one with "portico region add".') };
}

export async function add(core: Core, flags: Which, command: Command): Promise<Result> {
  const input = withoutFlags(command) && onTerminal() ? await askForRegion() : flags;
  requireFlags({ "--name": input.name });
  const region = await accountsOf(core).regions.add(commandLine, input);
  return { value: region, lines: [`Added ${titleOf(region)}.`] };
}

export async function update(core: Core, { id, name }: Region): Promise<Result> {
  const region = await accountsOf(core).regions.rename(commandLine, id, name);
  return { value: region, lines: [`The region ${id} is now called ${region.name}.`] };
}

export async function remove(core: Core, flags: Which & ConfirmFlags): Promise<Result> {
  const region = await regionNamed(core, flags);
  await confirmOnTerminal(flags, `Remove ${titleOf(region)} and its memberships?`);
  await accountsOf(core).regions.remove(commandLine, region.id);
  for (const { identifier, requiredRegions } of await core.clients.list()) {
    if (requiredRegions.includes(region.id)) warn(`The client ${identifier} still requires this region.`);
  }
  return { value: { ...region, removed: true }, lines: [`Removed ${titleOf(region)}.`] };
}

export async function members(core: Core, flags: Which): Promise<Result> {
  const { id } = await regionNamed(core, flags);
  const all: Member[] = [];
  for (let after: string | null = ""; after !== null; ) {
    const page = await accountsOf(core).regions.members(id, { after, limit: MEMBERS_PER_PAGE });
    all.push(...page.members);
    after = page.next;
  }
  const rows = all.map(({ username, sub, ambassador }) => ({ username, sub, ambassador }));
  return { value: all, lines: table(rows, 'The region has no members. Add one with "portico region join".') };
}

export async function join(core: Core, flags: Which & { user: string; ambassador?: boolean }): Promise<Result> {
  const { regions, users } = accountsOf(core);
  const region = await regionNamed(core, flags);
  const { sub } = await users.named(flags.user);
  const held = (await core.accounts.find(sub))?.regions.find(({ id }) => id === region.id);
  const member = await regions.join(commandLine, region.id, sub, flags.ambassador ?? held?.ambassador);
  const role = member.ambassador ? "an ambassador" : "a member";
  return { value: { region, ...member }, lines: [`${member.username} is ${role} of ${titleOf(region)}.`] };
}

export async function leave(core: Core, flags: Which & { user: string }): Promise<Result> {
  const { regions, users } = accountsOf(core);
  const region = await regionNamed(core, flags);
  const { sub, username } = await users.named(flags.user);
  await regions.leave(commandLine, region.id, sub);
  return { value: { region, sub, username, removed: true }, lines: [`${username} has left ${titleOf(region)}.`] };
}
