import type { IssuedLink } from "../../accounts/password-links.js";
import { commandLine } from "../../activity/activity.js";
import type { Core } from "../../core.js";
import { previewSignIn } from "../../oauth/preview.js";
import type { Result } from "../action.js";
import type { ConfirmFlags } from "../flags.js";
import { accountsOf, factorsOf } from "../installation.js";
import { details, moment } from "../table.js";
import { confirmOnTerminal } from "../terminal.js";
import { userNamed, type Whose } from "./whose.js";

type LinkFlags = Whose & { mail: boolean };

export function linkLines({ url, mailedTo, expiresAt }: IssuedLink): string[] {
  if (url === null) return [`A mail with the link is queued for ${mailedTo}. The running server sends it.`];
  return [`Pass on this link. It works once, until ${moment(expiresAt)}:`, url];
}

export async function invite(core: Core, flags: LinkFlags): Promise<Result> {
  const link = await accountsOf(core).links.invite(commandLine, (await userNamed(core, flags)).sub, flags);
  return { value: link, lines: linkLines(link) };
}

export async function resetPassword(core: Core, flags: LinkFlags): Promise<Result> {
  const link = await accountsOf(core).links.reset(commandLine, (await userNamed(core, flags)).sub, flags);
  return { value: link, lines: linkLines(link) };
}

export async function resetFactors(core: Core, flags: Whose & ConfirmFlags): Promise<Result> {
  const { sub, username } = await userNamed(core, flags);
  await confirmOnTerminal(flags, `Remove every second factor of ${username}, and sign them out everywhere?`);
  await factorsOf(core).reset(commandLine, sub);
  const lines = [`${username} has no second factor now, and is signed out everywhere.`];
  return { value: { sub, username, factors: await factorsOf(core).summary(sub) }, lines };
}

export async function signOut(core: Core, flags: Whose): Promise<Result> {
  const { sub, username } = await userNamed(core, flags);
  await accountsOf(core).users.endSessions(commandLine, sub);
  return { value: { sub, username, signedOut: true }, lines: [`${username} is signed out everywhere.`] };
}

export async function check(core: Core, flags: Whose & { client: string }): Promise<Result> {
  const preview = await previewSignIn(core, flags.client, (await userNamed(core, flags)).sub);
  const { admitted, reason, mend, secondFactor, scopes, claims, claimsInIdToken } = preview;
  const granted = {
    Scopes: scopes,
    Claims: { lines: Object.entries(claims).map(([name, value]) => `${name} = ${JSON.stringify(value)}`) },
    "Claims in ID token": claimsInIdToken,
  };
  const verdict = admitted && secondFactor ? "yes, with a second factor" : admitted;
  return { value: preview, lines: details({ "Gets in": verdict, Why: reason, Mend: mend, ...(admitted && granted) }) };
}
