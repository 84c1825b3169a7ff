import type { Context } from "hono";
import { raw } from "hono/html";
import type { Child } from "hono/jsx";
import type { ContentfulStatusCode } from "hono/utils/http-status";
import type { Language } from "../config/language.js";
import type { Settings } from "../config/settings.js";
import type { Core } from "../core.js";
import { CSRF_FIELD } from "../http/csrf.js";
import type { Http } from "../http/http.js";
import { redirect, withQuery } from "../http/redirect.js";
import { Assets } from "./assets.js";
import { CurrentPage, type Html, type PageContext, type Query } from "./components/context.js";
import { chooseLanguage } from "./language.js";
import { Layout, type Page } from "./layout.js";

const pageHeaders = {
  "Content-Type": "text/html; charset=utf-8",
  // No form-action: browsers apply it to the redirects after a form, and those lead to the apps.
  "Content-Security-Policy":
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; " +
    "base-uri 'none'; frame-ancestors 'none'",
  "X-Frame-Options": "DENY",
  "X-Content-Type-Options": "nosniff",
  // Not no-referrer, under which a browser sends "Origin: null" with the page's own forms.
  "Referrer-Policy": "same-origin",
  "Cache-Control": "no-store",
};

/** No one's text can look like this, because text is escaped. */
const STREAM_MARK = "<!--streamed-->";

export function Streamed(): Html {
  return raw(STREAM_MARK);
}

/** A route with a query. Parameters that are undefined or empty are left out. */
export function routeWith(route: string, query: Query = {}): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== "");
  return withQuery(route, Object.fromEntries(given.map(([name, value]) => [name, String(value)])));
}

/** Turns pages into responses, in the reader's language and with the security headers. */
export class View {
  private readonly assets: Assets;
  private readonly wishes = new WeakMap<Context, string>();

  constructor(
    private readonly settings: Settings,
    private readonly http: Http,
    private readonly home: string,
  ) {
    this.assets = new Assets(settings);
  }

  /** For `ui_locales` that came another way than in the query: in a form, or with a pending request. */
  prefer(c: Context, uiLocales: string | undefined): void {
    if (uiLocales) this.wishes.set(c, uiLocales);
  }

  language(c: Context): Language {
    return chooseLanguage(this.wishes.get(c) ?? c.req.query("ui_locales"), c.req.header("accept-language"));
  }

  texts<Texts>(c: Context, catalog: Record<Language, Texts>): Texts {
    return catalog[this.language(c)];
  }

  render(c: Context, page: Page, status = 200): Response {
    return c.body(this.document(c, page), status as ContentfulStatusCode, pageHeaders);
  }

  /** For slow work: the page arrives as far as its `<Streamed />`, then what `work` writes, then the rest. */
  stream(c: Context, page: Page, work: (write: (part: Child) => void) => Promise<void>): Response {
    const [start = "", end = ""] = this.document(c, page).split(STREAM_MARK);
    let reading = true;
    const body = new ReadableStream<Uint8Array>({
      start: async (controller) => {
        const send = (html: string): void => void (reading && controller.enqueue(Buffer.from(html)));
        send(start);
        await work((part) => send(this.markup(c, part)));
        send(end);
        if (reading) controller.close();
      },
      cancel: () => {
        reading = false;
      },
    });
    // nginx would hold the parts back until it has them all.
    return c.body(body, 200, { ...pageHeaders, "X-Accel-Buffering": "no" });
  }

  redirect(c: Context, route: string, query?: Query): Response {
    return redirect(c, this.settings.issuer + routeWith(route, query));
  }

  /** The handler of `GET /assets/:name`. */
  readonly asset = (c: Context): Response | Promise<Response> =>
    this.assets.respond(c.req.param("name") ?? "", c.req.query("v")) ?? c.notFound();

  private document(c: Context, page: Page): string {
    return `<!doctype html>${this.markup(c, <Layout {...page} />)}`;
  }

  private markup(c: Context, part: Child): string {
    return String(<CurrentPage.Provider value={this.contextOf(c)}>{part}</CurrentPage.Provider>);
  }

  private contextOf(c: Context): PageContext {
    const language = this.language(c);
    return {
      language,
      siteName: this.settings.siteName,
      home: this.home,
      csrfField: () => ({ name: CSRF_FIELD, value: this.http.csrf.token(c) }),
      texts: (catalog) => catalog[language],
      path: (route, query) => this.settings.basePath + routeWith(route, query),
      asset: (name) => this.assets.path(name),
    };
  }
}

export function createView({ settings, http, builtIn }: Pick<Core, "settings" | "http" | "builtIn">): View {
  // Embedded, Portico has no start page of its own, so the host's stands in.
  return new View(settings, http, builtIn ? `${settings.basePath}/` : "/");
}
