import type { Context } from "hono";
import type { Child } from "hono/jsx";
import type { Account, Session } from "../../accounts/accounts.js";
import type { Actor } from "../../activity/activity.js";
import { InputError } from "../../config/errors.js";
import { unprintable } from "../../config/input.js";
import type { Language } from "../../config/language.js";
import type { Core } from "../../core.js";
import { readQuery } from "../../http/params.js";
import type { Query } from "../../web/components/context.js";
import type { FormState } from "../../web/components/form.js";
import type { Page } from "../../web/layout.js";
import type { View } from "../../web/view.js";
import { adminFrame, type Done, DoneNotice } from "./frame.js";

export interface Administrator {
  account: Account;
  session: Session;
}

/** One request of an administrator who has passed the guard. */
export class Visit {
  readonly actor: Actor;

  constructor(
    readonly c: Context,
    readonly administrator: Administrator,
    private readonly core: Core,
    private readonly view: View,
  ) {
    this.actor = { id: administrator.account.sub, address: core.http.addressOf(c) };
  }

  param(name: string): string {
    return this.c.req.param(name) ?? "";
  }

  /** Trimmed, and undefined when empty. */
  query(name: string): string | undefined {
    const value = readQuery(this.c).text(name).trim();
    if (!unprintable.test(value)) return value || undefined;
    throw InputError.at(name, { en: "Control characters are not allowed", de: "Steuerzeichen sind nicht erlaubt" });
  }

  texts<Texts>(catalog: Record<Language, Texts>): Texts {
    return this.view.texts(this.c, catalog);
  }

  /** The status is 400 if the page's form has problems. */
  show(page: Page, { problems = [] }: FormState = {}, status = problems.length > 0 ? 400 : 200): Response {
    return this.view.render(this.c, this.framed(page), status);
  }

  /** See `View.stream`. */
  stream(page: Page, work: (write: (part: Child) => void) => Promise<void>): Response {
    return this.view.stream(this.c, this.framed(page), work);
  }

  redirect(route: string, query?: Query): Response {
    return this.view.redirect(this.c, route, query);
  }

  /** After a change: goes to a page that says it was made, and that can be reloaded. */
  done(route: string, done: Done): Response {
    return this.redirect(route, { done });
  }

  private framed(page: Page): Page {
    const route = routeOf(this.c, this.core);
    const frame = adminFrame(this, route, this.core.builtIn !== undefined);
    const body = (
      <>
        <DoneNotice done={this.c.req.query("done")} />
        {page.body}
      </>
    );
    return { ...page, frame, body };
  }
}

/** The request's path below the issuer. */
export function routeOf(c: Context, { settings }: Core): string {
  return c.req.path.slice(settings.basePath.length);
}
