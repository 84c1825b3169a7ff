import type { Context } from "hono";
import { excerpt } from "../activity/wording.js";
import type { Settings } from "../config/settings.js";
import type { Sealer } from "../keys/sealer.js";
import { randomToken, sameSecret } from "../keys/secrets.js";
import type { Cookies } from "./cookies.js";
import { type Params, readForm } from "./params.js";
import { RequestError } from "./request-error.js";

export const CSRF_FIELD = "csrf";

function staleForm(cause: string, mend: string): RequestError {
  const text = {
    en: "This form has expired, or the browser blocks cookies. Go back, reload the page and try again.",
    de: "Dieses Formular ist abgelaufen, oder der Browser blockiert Cookies. Geh zurück, lade die Seite neu und versuche es noch einmal.",
  };
  return new RequestError(text, 403, { cause, mend });
}

/** Ties forms and pending requests to the browser that they were given to. */
export class Csrf {
  private readonly issued = new WeakMap<Context, string>();
  private readonly origin: string;

  constructor(
    private readonly settings: Settings,
    private readonly cookies: Cookies,
    private readonly sealer: Sealer,
  ) {
    this.origin = new URL(settings.issuer).origin;
  }

  /** This browser's token. Call it before the response is made: it may set a cookie. */
  token(c: Context): string {
    let browser = this.cookies.startingWith(c, "browser_")[0] ?? this.issued.get(c);
    if (!browser) {
      browser = randomToken();
      this.issued.set(c, browser);
      // Two tabs may make their first requests at once. With a name each, neither cookie replaces the other.
      this.cookies.set(c, `browser_${randomToken(3)}`, browser);
    }
    return this.sealer.mac("browser", browser);
  }

  isOfThisBrowser(c: Context, token: string): boolean {
    const browsers = this.cookies.startingWith(c, "browser_");
    return browsers.some((browser) => sameSecret(this.sealer.mac("browser", browser), token));
  }

  check(c: Context, token: string | undefined): void {
    const origin = c.req.header("origin");
    const site = c.req.header("sec-fetch-site");
    // A sibling domain could plant a cookie whose token it knows, so the form's origin is checked as well.
    if (site ? site !== "same-origin" && site !== "none" : origin !== undefined && origin !== this.origin) {
      throw staleForm(
        `The form was sent from ${excerpt(origin ?? "another site")}, and the issuer is ${this.settings.issuer}`,
        "Open Portico at the issuer's address, or set PORTICO_ISSUER to the address that people use.",
      );
    }
    if (!token || !this.isOfThisBrowser(c, token)) {
      throw staleForm(
        token ? "The form's token matches no cookie that the browser sent" : "The form had no CSRF token",
        `Reload the page. If it persists, check that the browser keeps cookies for ${this.settings.issuer}.`,
      );
    }
  }

  /** The way to read a form of one of Portico's pages. */
  async readForm(c: Context): Promise<Params> {
    const form = await readForm(c);
    this.check(c, form.get(CSRF_FIELD));
    return form;
  }
}
