import { hostApplication } from "../activity/activity.js";
import { type Applied, applySource } from "../admin/apply/apply.js";
import { Source } from "../admin/apply/source.js";
import type { Core } from "../core.js";

export async function applyDeclaration(core: Core, declaration: unknown): Promise<Pick<Applied, "secrets">> {
  const { secrets, warnings } = await applySource(core, hostApplication, new Source(declaration));
  for (const warning of warnings) core.logger.warn({}, warning);
  return { secrets };
}
