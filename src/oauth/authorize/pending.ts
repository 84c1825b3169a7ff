import type { Context } from "hono";
import { duration } from "../../activity/wording.js";
import { HOUR } from "../../config/clock.js";
import type { Params } from "../../http/params.js";
import { RequestError } from "../../http/request-error.js";
import type { Explanation } from "../errors.js";
import type { ProtocolParts } from "../parts.js";
import { paths } from "../paths.js";
import { understoodQuery } from "./request.js";

const PURPOSE = "pending request";
const LIFETIME = HOUR;

export interface Progress {
  startedAt: number;
  /** The user whom `id_token_hint` names. */
  hintedSub?: string;
  /** How often the user was sent to log in. */
  logins: number;
  /** What the consent page showed. */
  shown?: { sub: string; scopes: readonly string[] };
}

/** A request that waits for the user. It travels sealed in the tab's own URLs and forms, and nothing is stored. */
export interface Pending extends Progress {
  query: string;
  browser: string;
}

export function sealPending({ sealer, http }: ProtocolParts, c: Context, params: Params, progress: Progress): string {
  const pending: Pending = { ...progress, query: understoodQuery(params), browser: http.csrf.token(c) };
  return sealer.seal(PURPOSE, pending);
}

export function resumePath(sealed: string): string {
  return `${paths.resume}?request=${sealed}`;
}

export function openPending({ sealer }: ProtocolParts, sealed: string): Pending {
  const pending = sealer.open<Pending>(PURPOSE, sealed);
  if (pending) return pending;
  const text = {
    en: "This sign-in link is incomplete. Go back to the app and sign in again.",
    de: "Dieser Anmeldelink ist unvollständig. Geh zurück zur App und melde dich erneut an.",
  };
  const cause = "The pending request was altered or cut short, or comes from another installation";
  throw new RequestError(text, 400, { cause, mend: "The user starts again from the app." });
}

export function whyStale({ http, clock }: ProtocolParts, c: Context, pending: Pending): Explanation | undefined {
  const age = clock() - pending.startedAt;
  if (age > LIFETIME)
    return { cause: `The sign-in had begun ${duration(age)} earlier`, mend: "The user starts again." };
  if (http.csrf.isOfThisBrowser(c, pending.browser)) return undefined;
  return {
    cause: "The sign-in began in another browser, or this one keeps no cookies",
    mend: "The user starts again.",
  };
}
