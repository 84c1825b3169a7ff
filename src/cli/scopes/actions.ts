import type { Command } from "commander";
import { commandLine } from "../../activity/activity.js";
import { scopeInput } from "../../clients/scopes.js";
import { parseInput } from "../../config/input.js";
import type { Core } from "../../core.js";
import type { Result } from "../action.js";
import type { ConfirmFlags } from "../flags.js";
import { table } from "../table.js";
import { confirmOnTerminal, onTerminal, requireFlags, withoutFlags } from "../terminal.js";

interface ScopeFlags {
  name: string;
  description?: string;
}

async function askForScope(): Promise<ScopeFlags> {
  const { askText, begin, finish } = await import("../questions.js");
  begin("Add a scope");
  const name = await askText("Name, as apps ask for it", (name) => parseInput(scopeInput, { name }));
  const check = (description: string): unknown => parseInput(scopeInput, { name, description });
  const description = await askText("Description, shown at consent", check, name);
  finish();
  return { name, description };
}

export async function list({ scopes }: Core): Promise<Result> {
  const all = await scopes.list();
  const rows = all.map(({ name, standard, description }) => ({ name, standard, description }));
  return { value: all, lines: table(rows, "There are no scopes.") };
}

export async function add({ scopes }: Core, flags: ScopeFlags, command: Command): Promise<Result> {
  const input = withoutFlags(command) && onTerminal() ? await askForScope() : flags;
  requireFlags({ "--name": input.name });
  const scope = await scopes.add(commandLine, input);
  return { value: scope, lines: [`Added the scope ${scope.name}. A client may use it once its --scopes list it.`] };
}

export async function update({ scopes }: Core, flags: ScopeFlags): Promise<Result> {
  const scope = await scopes.update(commandLine, flags);
  return { value: scope, lines: [`Changed the scope ${scope.name}.`] };
}

export async function remove({ scopes }: Core, flags: ScopeFlags & ConfirmFlags): Promise<Result> {
  const { name, standard } = await scopes.get(flags.name);
  if (!standard) await confirmOnTerminal(flags, `Remove the scope ${name}, also from every client that has it?`);
  await scopes.remove(commandLine, name);
  return { value: { name, removed: true }, lines: [`Removed the scope ${name}.`] };
}
