import type { Command } from "commander";
import { commandLine } from "../../activity/activity.js";
import { type ApplyOptions, applySource } from "../../admin/apply/apply.js";
import { FileSource } from "../../admin/apply/file-source.js";
import type { Change } from "../../admin/apply/plan.js";
import { loadEnvironment } from "../../config/environment.js";
import type { Core } from "../../core.js";
import type { Result } from "../action.js";
import { warn } from "../output.js";

const signs = { add: "+", update: "~", remove: "-" };

function linesOf({ action, kind, id, fields }: Change): string[] {
  const differences = fields.map(({ name, from, to }) => {
    if (name === "secret") return "    secret: (not shown)";
    return `    ${name}: ${from === undefined ? "" : `${JSON.stringify(from)} → `}${JSON.stringify(to)}`;
  });
  return [`${signs[action]} ${kind} ${id}`.trimEnd(), ...differences];
}

export async function apply(core: Core, flags: ApplyOptions, command: Command): Promise<Result> {
  const source = new FileSource(command.args[0] ?? "", loadEnvironment());
  const { warnings, ...applied } = await applySource(core, commandLine, source, flags);
  const { dryRun, changes, kept, secrets } = applied;
  for (const warning of warnings) warn(warning);

  const amount = changes.length === 1 ? "1 change" : `${changes.length} changes`;
  const lines = changes.flatMap(linesOf);
  if (changes.length === 0) lines.push("Nothing to change.");
  else lines.push("", dryRun ? `Dry run: ${amount} would be made.` : `Made ${amount}.`);
  if (kept.length > 0) {
    lines.push(`Not in the file, and kept without --prune: ${kept.map(({ kind, id }) => `${kind} ${id}`).join(", ")}`);
  }
  for (const [id, secret] of Object.entries(secrets)) lines.push(`Secret of ${id}, shown only now: ${secret}`);
  return { value: applied, lines };
}
