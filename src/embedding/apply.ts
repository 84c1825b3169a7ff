import { hostApplication } from "../activity/activity.js";
import { type Applied, applySource } from "../admin/apply/apply.js";
import { Source } from "../admin/apply/source.js";
import { InputError } from "../config/errors.js";
import type { Core } from "../core.js";

export async function applyDeclaration(core: Core, declaration: unknown): Promise<Pick<Applied, "secrets">> {
  const attempt = (): Promise<Applied> => applySource(core, hostApplication, new Source(declaration));
  // Nodes that start together all mean to add the same clients. The slower ones look again.
  const { secrets, warnings } = await attempt().catch((error: unknown) =>
    error instanceof InputError && error.fault === "conflict" ? attempt() : Promise.reject(error),
  );
  for (const warning of warnings) core.logger.warn({}, warning);
  return { secrets };
}
