import type { Context } from "hono";
import type { Account } from "../accounts/accounts.js";
import type { Text } from "../config/language.js";

/** Where a page's form posts to (a path below the issuer), and its hidden fields. The page adds the CSRF field. */
export interface FormTarget {
  action: string;
  hidden: Record<string, string>;
}

export interface Approval {
  /** Posts `decision` as `approve` or `deny`. */
  form: FormTarget;
  clientName: string;
  account: Account;
  /** The operator's own scopes have a description. The page has the words for the standard ones. */
  scopes: { name: string; description?: string }[];
  uiLocales?: string;
}

export interface Problem {
  status: number;
  /** For the member: what happened, and what to do now. */
  message: Text;
  /** For the app's developer: the error code and the words that people search for. */
  detail?: string;
  reference?: string;
  /** A way on: a path below the issuer, where the sign-in starts again. */
  retry?: string;
  uiLocales?: string;
}

type Page = Response | Promise<Response>;

/** The pages through which the protocol speaks to a person. */
export interface ProtocolPages {
  /** With a checkbox `remember`. `switchAccount` is the URL of a login as someone else. */
  consent(c: Context, page: Approval & { returnHost: string; switchAccount: string }): Page;
  problem(c: Context, page: Problem): Page;
  /** Posts `fields` to the app: by itself, or by a button without JavaScript. It has no CSRF field. */
  formPost(c: Context, page: { action: string; fields: Record<string, string>; uiLocales?: string }): Page;
  signOutQuestion(c: Context, page: { form: FormTarget; account?: Account; uiLocales?: string }): Page;
  signedOut(c: Context, page: { uiLocales?: string }): Page;
  /** A GET form for `user_code`, to `/device`. */
  deviceEntry(
    c: Context,
    page: { userCode: string; fault?: { status: number; message: Text; reference: string } },
  ): Page;
  /** It shows the code, and warns against approving one that someone else sent. */
  deviceApproval(c: Context, page: Approval & { userCode: string }): Page;
  deviceDecided(c: Context, page: { clientName: string; approved: boolean }): Page;
}
