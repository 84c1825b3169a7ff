import { commandLine } from "../../activity/activity.js";
import type { Core } from "../../core.js";
import type { KeyInfo } from "../../keys/keys.js";
import type { Result } from "../action.js";
import type { ConfirmFlags } from "../flags.js";
import { moment, table } from "../table.js";
import { confirmOnTerminal } from "../terminal.js";

function listed(keys: KeyInfo[], ...heading: string[]): Result {
  const rows = keys.map(({ kid, alg, status, signsFrom, trustedUntil }) => ({
    kid,
    alg,
    status,
    "signs from": moment(signsFrom),
    "trusted until": trustedUntil === null || status === "revoked" ? null : moment(trustedUntil),
  }));
  return { value: keys, lines: [...heading, ...table(rows, "There are no keys.")] };
}

export async function list({ keys }: Core): Promise<Result> {
  return listed(await keys.list());
}

export async function rotate({ keys }: Core): Promise<Result> {
  const heading = "Published new keys. The old ones stay trusted until their tokens have expired.";
  return listed(await keys.rotate(commandLine), heading, "");
}

export async function revoke({ keys }: Core, flags: { kid: string } & ConfirmFlags): Promise<Result> {
  await confirmOnTerminal(flags, `Revoke the key ${flags.kid}? Every token that it signed stops working.`);
  return listed(await keys.revoke(commandLine, flags.kid), `Revoked the key ${flags.kid}.`, "");
}
