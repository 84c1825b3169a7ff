import type { Context } from "hono";
import type { Account, Session } from "../../accounts/accounts.js";
import { duration } from "../../activity/wording.js";
import { denial } from "../../clients/admission.js";
import type { Client } from "../../clients/client.js";
import { SECOND } from "../../config/clock.js";
import type { Text } from "../../config/language.js";
import { type Params, readQuery } from "../../http/params.js";
import { redirect, withQuery } from "../../http/redirect.js";
import type { DeviceCodeRow } from "../../store/device-codes.js";
import { words } from "../../store/schema.js";
import { describedScopes } from "../approval.js";
import { denied, invalidGrant, logRefusal, OAuthError, type Trace, tooManyRequests } from "../errors.js";
import { newGrant, noteSignIn, storeInSession } from "../grant-life.js";
import type { BrowserParts } from "../parts.js";
import { paths } from "../paths.js";
import { normalUserCode, userCodeHash } from "./user-code.js";

const messages: Record<string, Text> = {
  invalid_grant: {
    en: "This code is wrong, has expired or was used. Check it against the device, or ask the device for a new one.",
    de: "Dieser Code ist falsch, abgelaufen oder schon verwendet. Vergleiche ihn mit dem Gerät oder fordere dort einen neuen an.",
  },
  slow_down: {
    en: "Too many wrong codes. Please try again later.",
    de: "Zu viele falsche Codes. Bitte versuche es später erneut.",
  },
  access_denied: {
    en: "Your account may not use this app.",
    de: "Dein Konto darf diese App nicht verwenden.",
  },
};

function deadCode(cause: string): OAuthError {
  return invalidGrant("Invalid or expired code", {
    cause,
    mend: "The user retypes it, or gets a new one from the device.",
  });
}

interface Visit {
  c: Context;
  session: Session;
  userCode: string;
  trace: Trace;
}

/** RFC 8628 §3.3: the page where a user enters a device's code and decides. */
export class DeviceVerification {
  constructor(private readonly parts: BrowserParts) {}

  /** The user signs in first, so every guess is some account's. */
  async handle(c: Context): Promise<Response> {
    const { http, accounts, pages } = this.parts;
    const form = c.req.method === "POST" ? await http.csrf.readForm(c) : undefined;
    const userCode = normalUserCode((form ?? readQuery(c)).text("user_code"));
    const session = await accounts.signedIn(c);
    if (!session) return this.toLogin(c, userCode);
    if (userCode === "") return pages.deviceEntry(c, { userCode });
    const trace: Trace = { sub: session.sub };
    try {
      return await this.proceed({ c, session, userCode, trace }, form);
    } catch (error) {
      const message = error instanceof OAuthError && messages[error.code];
      if (!message) throw error;
      const status = error.code === "access_denied" ? 403 : error.status;
      const fault = { status, message, reference: logRefusal(this.parts, c, error, trace) };
      return pages.deviceEntry(c, { userCode, fault });
    }
  }

  private toLogin(c: Context, userCode: string, client?: Client): Response {
    const returnTo = withQuery(paths.deviceVerification, { user_code: userCode || undefined });
    return redirect(
      c,
      this.parts.accounts.loginUrl({ returnTo, secondFactor: client && true, clientId: client?.identifier }),
    );
  }

  private async proceed(visit: Visit, form: Params | undefined): Promise<Response> {
    const { clients, accounts, policy, store, pages } = this.parts;
    const { c, session, userCode, trace } = visit;
    const row = await this.lookUp(visit);
    trace.clientId = row.clientId;
    const overdue = this.parts.clock() - row.expiresAt;
    if (overdue >= 0) throw deadCode(`The code had expired ${duration(overdue)} earlier`);
    const client = await clients.find(row.clientId);
    if (!client) throw deadCode("The code's client was removed");
    if (row.decision) return this.outcome(visit, client, form);

    const account = await accounts.find(session.sub);
    const refusal = denial(client, { account, amr: session.amr }, await policy.get());
    if (refusal?.reason === "second-factor") return this.toLogin(c, userCode, client);
    if (refusal?.reason === "region")
      await store.deviceCodes.decide(row.deviceCodeHash, { decision: "not-admitted", grantId: null });
    if (refusal) throw denied("access_denied", refusal);

    // §5.4: the code may have come from someone else, so neither skipped nor remembered consent counts here.
    if (form?.get("shown_to") !== session.sub) {
      return pages.deviceApproval(c, {
        form: { action: paths.deviceVerification, hidden: { user_code: userCode, shown_to: session.sub } },
        clientName: client.name,
        account: account as Account,
        scopes: await describedScopes(this.parts, words(row.scope)),
        userCode,
      });
    }
    if (form.get("decision") === "approve") await this.approve(visit, row, client);
    else await store.deviceCodes.decide(row.deviceCodeHash, { decision: "denied", grantId: null });
    return this.outcome(visit, client, form);
  }

  /** The first decision stands. One that repeats it, as a double click does, is shown the same page. */
  private async outcome({ c, session, userCode }: Visit, client: Client, form: Params | undefined): Promise<Response> {
    const { store, sealer, pages } = this.parts;
    const row = await store.deviceCodes.find({ userCodeHash: userCodeHash(sealer, userCode) });
    const approved = form?.get("decision") === "approve";
    const stands = approved
      ? (await store.grants.find(row?.grantId ?? ""))?.sub === session.sub
      : row?.decision === "denied";
    if (!form || !stands) throw deadCode("The code had been approved or denied before");
    return pages.deviceDecided(c, { clientName: client.name, approved });
  }

  /** §5.1. A guess is counted before it is looked up, so that a burst cannot outrun the count. */
  private async lookUp({ session, userCode }: Visit): Promise<DeviceCodeRow> {
    const { store, clock, settings, sealer } = this.parts;
    const [id, now] = [`user code ${session.sub}`, clock()];
    const { count, expiresAt } = await store.counters.increment(id, now, now + settings.loginWindowSeconds * SECOND);
    if (count > settings.loginFailuresPerAccount) {
      const cause = `The user entered ${settings.loginFailuresPerAccount} wrong codes, so this one was not looked up`;
      throw tooManyRequests("slow_down", expiresAt - now, { cause, mend: `Wait ${duration(expiresAt - now)}.` });
    }
    const row = await store.deviceCodes.find({ userCodeHash: userCodeHash(sealer, userCode) });
    if (!row) throw deadCode("No device has the code that the user entered");
    await store.counters.decrement(id);
    return row;
  }

  private async approve({ c, session }: Visit, row: DeviceCodeRow, client: Client): Promise<void> {
    const reach = { scopes: words(row.scope), resources: words(row.resources) };
    const grant = newGrant({ client, login: session, ...reach }, this.parts.clock(), row.expiresAt);
    if (!(await storeInSession(this.parts, grant, session))) throw deadCode("The user's session ended just now");
    const isFirst = await this.parts.store.deviceCodes.decide(row.deviceCodeHash, {
      decision: "approved",
      grantId: grant.id,
    });
    if (isFirst) noteSignIn(this.parts, grant, "device code", this.parts.http.addressOf(c));
  }
}
