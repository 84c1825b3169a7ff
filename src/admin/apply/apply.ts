import type { Actor } from "../../activity/activity.js";
import type { Core } from "../../core.js";
import { asOneChange, carryOut } from "./carry-out.js";
import { readDeclaration } from "./declaration.js";
import { type Plan, planFor, type SecretChecks } from "./plan.js";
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
  const declaration = readDeclaration(source);
  const checks: SecretChecks = new Map();
  const report = ({ changes, kept, warnings }: Plan, secrets = {}): Applied => ({
    dryRun,
    changes,
    kept,
    warnings,
    secrets,
  });

  const preview = await planFor(core, declaration, prune, checks);
  if (dryRun || preview.changes.length === 0) return report(preview);
  return asOneChange(core, async (services) => {
    // Nodes that start together all mean to make these changes. Only a plan made under the lock knows what is left.
    const plan = await planFor(services, declaration, prune, checks);
    return report(plan, await carryOut(services, actor, plan));
  });
}
