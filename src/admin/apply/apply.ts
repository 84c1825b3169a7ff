import type { Actor } from "../../activity/activity.js";
import type { Core } from "../../core.js";
import { asOneChange, carryOut } from "./carry-out.js";
import { readDeclaration } from "./declaration.js";
import { type Plan, planFor } from "./plan.js";
import type { Source } from "./source.js";
import { SuppliedSecrets } from "./supplied-secrets.js";

/** The last one compares secrets under the lock if it has to. */
const MOST_ATTEMPTS = 3;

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
  const supplied = new SuppliedSecrets(declaration);
  const report = ({ changes, kept, warnings }: Plan, secrets = {}): Applied => ({
    dryRun,
    changes,
    kept,
    warnings,
    secrets,
  });

  for (let attempt = 1; ; attempt++) {
    const preview = await planFor(core, declaration, prune, supplied);
    if (dryRun || preview.changes.length === 0) return report(preview);
    await supplied.hashAhead([...preview.clients.add, ...preview.clients.update]);
    const applied = await asOneChange(core, supplied.hashes, async (services) => {
      if (attempt < MOST_ATTEMPTS && !(await supplied.allCompared(services.clients))) return undefined;
      // Nodes that start together all mean to make these changes. Only a plan made under the lock knows what is left.
      const plan = await planFor(services, declaration, prune, supplied);
      return report(plan, await carryOut(services, actor, plan));
    });
    if (applied) return applied;
  }
}
