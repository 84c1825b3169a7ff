import type { Actor } from "../../activity/activity.js";
import type { Core } from "../../core.js";
import { carryOut } from "./carry-out.js";
import { readDeclaration } from "./declaration.js";
import { type Plan, planFor } from "./plan.js";
import type { Source } from "./source.js";

export interface ApplyOptions {
  dryRun?: boolean;
  /** Removes what a list in the document leaves out. */
  prune?: boolean;
}

export interface Applied extends Pick<Plan, "changes" | "kept" | "warnings"> {
  dryRun: boolean;
  /** Those that had to be generated, by client. They cannot be shown again. */
  secrets: Record<string, string>;
}

/** Makes clients, scopes, regions and the policy match a document: wholly, or after an `InputError` not at all. */
export async function applySource(
  core: Core,
  actor: Actor,
  source: Source,
  { dryRun = false, prune = false }: ApplyOptions = {},
): Promise<Applied> {
  const plan = await planFor(core, readDeclaration(source), prune);
  const { changes, kept, warnings } = plan;
  return { dryRun, changes, kept, warnings, secrets: dryRun ? {} : await carryOut(core, actor, plan) };
}
