import { commandLine } from "../../activity/activity.js";
import type { PolicySettings } from "../../clients/policy.js";
import type { Core } from "../../core.js";
import type { Result } from "../action.js";
import { details } from "../table.js";
import { requireChange } from "../terminal.js";

function shown(policy: PolicySettings): Result {
  return { value: policy, lines: details({ "Administrators need a second factor": policy.requireAdminSecondFactor }) };
}

export async function show({ policy }: Core): Promise<Result> {
  return shown(await policy.get());
}

export async function update({ policy }: Core, flags: Partial<PolicySettings>): Promise<Result> {
  requireChange(flags);
  return shown(await policy.update(commandLine, flags));
}
