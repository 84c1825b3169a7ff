import { encode, type Fields } from "./fields.js";
import { elements, type Form, formsOf, textOf } from "./html.js";

export interface Site {
  /** A path is below this. Redirects are followed only within its origin. */
  issuer: string;
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
}

export interface Visit extends RequestInit {
  headers?: Record<string, string>;
  /** `false` stops at the first redirect. */
  follow?: boolean;
  /** A request that another site's page started: a POST then carries no cookie. */
  crossSite?: boolean;
}

export class Page {
  readonly status: number;
  readonly headers: Headers;
  /** Where a redirect that was not followed leads: usually back to the app. */
  readonly location: string | undefined;

  constructor(
    readonly browser: Browser,
    readonly url: string,
    response: Response,
    readonly html: string,
  ) {
    this.status = response.status;
    this.headers = response.headers;
    this.location = response.headers.get("location") ?? undefined;
  }

  get text() {
    return textOf(this.html);
  }

  get path() {
    return new URL(this.url).pathname;
  }

  get forms() {
    return formsOf(this.html, this.url);
  }

  /** The query that the app receives. */
  get callback(): Record<string, string> {
    if (!this.location) throw new Error(`Expected a redirect, but got ${this}`);
    return Object.fromEntries(new URL(this.location, this.url).searchParams);
  }

  hasField(name: string) {
    return this.forms.some((form) => form.names.includes(name));
  }

  /** The first form that has all these fields and, if given, this in its action or text. */
  form(names: string[] = [], containing = ""): Form {
    const fitting = this.forms.filter((form) => names.every((name) => form.names.includes(name)));
    const form =
      fitting.find(({ action }) => action.endsWith(containing)) ??
      fitting.find(({ action, text }) => action.includes(containing) || text.includes(containing));
    if (!form) throw new Error(`No form with [${names}] ${containing} on ${this}`);
    return form;
  }

  /** Fills in and sends a form, hidden fields included. `form` picks one of several by its action or text. */
  submit(fields: Fields = {}, { form: containing, ...visit }: Visit & { form?: string } = {}) {
    return this.send(this.form(Object.keys(fields), containing), fields, visit);
  }

  /** Sends the form of the button with this text. */
  press(label: string, fields: Fields = {}, visit: Visit = {}) {
    for (const form of this.forms) {
      const button = form.buttons.find(({ inner }) => textOf(inner).includes(label));
      if (!button) continue;
      const { name, value, formaction = form.action } = button.attributes;
      const action = new URL(formaction, this.url).href;
      return this.send({ ...form, action }, name ? { [name]: value, ...fields } : fields, visit);
    }
    throw new Error(`No button "${label}" on ${this}`);
  }

  /** Follows the link with this text. */
  click(label: string) {
    const link = elements(this.html, "a").find(({ inner }) => textOf(inner).includes(label));
    if (!link) throw new Error(`No link "${label}" on ${this}`);
    return this.browser.open(new URL(link.attributes.href, this.url).href);
  }

  send({ action, method, values }: Form, fields: Fields, visit: Visit = {}) {
    const body = encode(fields, values);
    if (method === "GET") return this.browser.open(`${action.split("?")[0]}?${body}`, visit);
    const headers = { origin: new URL(this.url).origin, "sec-fetch-site": "same-origin", ...visit.headers };
    return this.browser.open(action, { method, body, ...visit, headers });
  }

  toString() {
    return `${this.status} ${this.url} ${this.location ?? this.text.slice(0, 600)}`;
  }
}

/** Keeps cookies, follows redirects and submits forms, with no JavaScript. It never leaves the site. */
export class Browser {
  readonly cookies = new Map<string, string>();
  /** Every Set-Cookie header so far. */
  readonly setCookies: string[] = [];
  private readonly origin: string;

  constructor(
    private readonly site: Site,
    readonly headers: Record<string, string> = {},
  ) {
    this.origin = new URL(site.issuer).origin;
  }

  async open(target: string | URL, { follow = true, ...visit }: Visit = {}): Promise<Page> {
    let url = String(target).startsWith("/") ? this.site.issuer + target : String(target);
    if (new URL(url).origin !== this.origin) throw new Error(`${url} is not on ${this.origin}`);
    let page = await this.request(url, visit);
    for (let hops = 0; follow && page.location; hops++) {
      if (hops === 20) throw new Error(`A redirect loop at ${url}`);
      url = new URL(page.location, url).href;
      if (new URL(url).origin !== this.origin) break;
      page = await this.request(url, { crossSite: visit.crossSite });
    }
    return page;
  }

  post(target: string, fields: Fields, visit: Visit = {}) {
    return this.open(target, { method: "POST", body: encode(fields), ...visit });
  }

  /** Logs in on Portico's own login page. */
  async login({ username, password }: { username: string; password: string }) {
    return (await this.open("/login")).submit({ username, password });
  }

  private async request(url: string, { crossSite, ...init }: Visit) {
    const headers = new Headers({ accept: "text/html", "accept-language": "en", ...this.headers, ...init.headers });
    if (crossSite) headers.set("sec-fetch-site", "cross-site");
    if (crossSite && init.method === "POST") headers.set("origin", "https://app.example");
    else if (this.cookies.size > 0 && !headers.has("cookie")) {
      headers.set("cookie", [...this.cookies].map(([name, value]) => `${name}=${value}`).join("; "));
    }
    const response = await (this.site.fetch ?? fetch)(url, { ...init, headers, redirect: "manual" });
    for (const line of response.headers.getSetCookie()) this.keep(line);
    return new Page(this, url, response, await response.text());
  }

  private keep(line: string) {
    this.setCookies.push(line);
    const [, name, value] = /^([^=]+)=([^;]*)/.exec(line);
    if (value === "" || /max-age=0/i.test(line)) this.cookies.delete(name);
    else this.cookies.set(name, value);
  }
}
