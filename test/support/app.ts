import { createHash, randomBytes } from "node:crypto";
import { Browser, type Page, type Site } from "./browser.js";
import { encode, type Fields } from "./fields.js";

export interface Credentials {
  username: string;
  password: string;
}

export function pkce(verifier = randomBytes(32).toString("base64url")) {
  const code_challenge = createHash("sha256").update(verifier).digest("base64url");
  return { verifier, challenge: { code_challenge, code_challenge_method: "S256" } };
}

export function basic(identifier: string, secret: string) {
  return { authorization: `Basic ${Buffer.from(`${identifier}:${secret}`).toString("base64")}` };
}

/** A response with its JSON body read. */
export async function answerOf(pending: Response | Promise<Response>) {
  const response = await pending;
  const text = await response.text();
  const body = response.headers.get("content-type")?.includes("json") ? JSON.parse(text) : text;
  return { status: response.status, headers: response.headers, body };
}

/** Logs in and approves, as far as the pages ask for it. */
export async function walk(start: Page, user?: Credentials, consent: Fields = {}) {
  let page = start;
  if (user && page.hasField("password")) page = await page.submit({ username: user.username, password: user.password });
  if (page.hasField("decision")) page = await page.submit({ decision: "approve", ...consent });
  return page;
}

/** A registered client, making the requests that an app would. A public one uses PKCE unless told otherwise. */
export class App {
  readonly identifier: string;
  readonly redirectUri: string;
  secret: string | undefined;
  private readonly proof = pkce();

  constructor(
    private readonly site: Site,
    client: { identifier: string; secret?: string; redirectUri?: string },
  ) {
    this.identifier = client.identifier;
    this.secret = client.secret;
    this.redirectUri = client.redirectUri;
  }

  authorizeParams(params: Fields = {}): Fields {
    const own = { response_type: "code", client_id: this.identifier, redirect_uri: this.redirectUri };
    return { ...own, scope: "openid", state: "the-state", ...(this.secret ? {} : this.proof.challenge), ...params };
  }

  authorizeUrl(params: Fields = {}) {
    return `${this.site.issuer}/oauth/authorize?${encode(this.authorizeParams(params))}`;
  }

  /** Goes through login and consent. The last page's `callback` is what the app receives. */
  async authorize(user?: Credentials, params: Fields = {}, browser = new Browser(this.site)) {
    return walk(await browser.open(this.authorizeUrl(params)), user);
  }

  async code(user?: Credentials, params: Fields = {}, browser?: Browser) {
    const page = await this.authorize(user, params, browser);
    if (!page.callback.code) throw new Error(`No code in ${page}`);
    return page.callback.code;
  }

  /** A whole sign-in. Gives the token response's body. */
  async signIn(user?: Credentials, params: Fields = {}, browser?: Browser) {
    const code = await this.code(user, params, browser);
    const { status, body } = await this.exchange(code, { redirect_uri: params.redirect_uri ?? this.redirectUri });
    if (status !== 200) throw new Error(`The code exchange gave ${status} ${JSON.stringify(body)}`);
    return body;
  }

  exchange(code: string, params: Fields = {}) {
    const code_verifier = this.secret ? undefined : this.proof.verifier;
    const grant_type = "authorization_code";
    return this.token({ grant_type, code, redirect_uri: this.redirectUri, code_verifier, ...params });
  }

  refresh(refresh_token: string, params: Fields = {}) {
    return this.token({ grant_type: "refresh_token", refresh_token, ...params });
  }

  clientCredentials(params: Fields = {}) {
    return this.token({ grant_type: "client_credentials", ...params });
  }

  password({ username, password }: Credentials, params: Fields = {}) {
    return this.token({ grant_type: "password", username, password, ...params });
  }

  token(params: Fields) {
    return this.post("/oauth/token", params);
  }

  introspect(token: string, params: Fields = {}) {
    return this.post("/oauth/introspect", { token, ...params });
  }

  revoke(token: string, params: Fields = {}) {
    return this.post("/oauth/revoke", { token, ...params });
  }

  userinfo(accessToken: string) {
    return this.send("/oauth/userinfo", { headers: { authorization: `Bearer ${accessToken}` } });
  }

  /** Authenticates by Basic if there is a secret, else names the client in the body. */
  post(path: string, params: Fields) {
    const body = encode(this.secret ? params : { client_id: this.identifier, ...params });
    return this.send(path, { method: "POST", body, headers: this.secret ? basic(this.identifier, this.secret) : {} });
  }

  /** The same client with another secret, or at another node. */
  with({ secret = this.secret, site = this.site }: { secret?: string; site?: Site }) {
    return Object.assign(new App(site, { ...this, secret }), { proof: this.proof });
  }

  private send(path: string, init: RequestInit) {
    return answerOf((this.site.fetch ?? fetch)(this.site.issuer + path, init));
  }
}
