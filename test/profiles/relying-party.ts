import { randomUUID } from "node:crypto";
import { createLocalJWKSet, type JWTPayload, jwtVerify } from "jose";
import { expect } from "vitest";
import { type App, walk } from "../support/app.js";
import type { Browser, Page } from "../support/browser.js";
import type { Fields } from "../support/fields.js";
import type { TestServer } from "../support/server.js";

export type ResponseMode = "query" | "form_post";

/** The Form Post plan is the Basic plan with `response_mode=form_post` in every request. */
export const plans: { plan: string; mode: ResponseMode }[] = [
  { plan: "Basic", mode: "query" },
  { plan: "Form Post", mode: "form_post" },
];

/** A new client, a new user and their browser. It checks every response as the specifications tell a client to. */
export class RelyingParty {
  app: App;
  user: Awaited<ReturnType<TestServer["addUser"]>>;
  browser: Browser;

  private constructor(
    private readonly server: TestServer,
    private readonly mode: ResponseMode,
  ) {}

  static async at(server: TestServer, { mode = "query" as ResponseMode, client = {}, user = {} } = {}) {
    const party = new RelyingParty(server, mode);
    party.app = await server.addClient(client);
    party.user = await server.addUser(user);
    party.browser = server.browser();
    return party;
  }

  /** Another client, for the same user in the same browser. */
  async beside(client = {}) {
    return Object.assign(new RelyingParty(this.server, this.mode), this, { app: await this.server.addClient(client) });
  }

  params(params: Fields = {}) {
    return this.app.authorizeParams({ response_mode: this.mode === "query" ? undefined : this.mode, ...params });
  }

  /** The first page of an authorization request. */
  open(params: Fields = {}) {
    return this.browser.open(this.app.authorizeUrl(this.params(params)));
  }

  /** What this page gives the client, which must come in the requested mode and name its issuer (RFC 9207). */
  responseOn(page: Page): Record<string, string> {
    const response = this.mode === "query" ? this.redirected(page) : this.posted(page);
    expect(response.iss).toBe(this.server.issuer);
    // RFC 6749 §4.1.2.1
    expect(response.error_description ?? "").toMatch(/^[\x20\x21\x23-\x5B\x5D-\x7E]*$/);
    return response;
  }

  /** Logs in and consents for good, as far as the pages ask for it. */
  async finish(page: Page) {
    return this.responseOn(await walk(page, this.user, { remember: "on" }));
  }

  async authorize(params: Fields = {}) {
    return this.finish(await this.open(params));
  }

  async signIn(params: Fields = {}) {
    const [state, nonce] = [randomUUID(), randomUUID()];
    const response = await this.authorize({ state, nonce, ...params });
    expect(response).toMatchObject({ state, code: expect.any(String) });
    const signedIn = await this.redeem(response.code);
    expect(signedIn.claims.nonce).toBe(nonce);
    return signedIn;
  }

  async redeem(code: string, params: Fields = {}) {
    return this.accept(await this.app.exchange(code, params));
  }

  /** Core §3.1.3.3 and §3.1.3.7. */
  async accept({ status, headers, body }: Awaited<ReturnType<App["token"]>>) {
    expect({ status, ...body }).toMatchObject({ status: 200, token_type: "Bearer", access_token: expect.any(String) });
    expect(headers.get("content-type")).toMatch(/^application\/json/);
    expect(headers.get("cache-control")).toContain("no-store");
    const { payload } = await this.verify(body.id_token, ["sub", "auth_time"]);
    expect(payload.sub).toBe(this.user.sub);
    return { tokens: body, claims: payload as JWTPayload & { auth_time: number } };
  }

  async verify(jwt: string, alsoRequired: string[]) {
    return jwtVerify(jwt, createLocalJWKSet((await this.server.get("/.well-known/jwks.json")).body), {
      algorithms: ["RS256"],
      issuer: this.server.issuer,
      audience: this.app.identifier,
      requiredClaims: ["exp", ...alsoRequired],
      maxTokenAge: 60,
      currentDate: new Date(this.server.clock.now()),
    });
  }

  /** Asks with `prompt=none`, as the logout plans do. */
  async isSignedIn() {
    const { code, error } = this.responseOn(await this.open({ prompt: "none" }));
    if (!code) expect(error).toBe("login_required");
    return Boolean(code);
  }

  private redirected(page: Page) {
    expect(page.location?.split("?")[0], String(page)).toBe(this.app.redirectUri);
    return page.callback;
  }

  /** Form Post Response Mode §2. */
  private posted(page: Page) {
    expect(page.status, String(page)).toBe(200);
    expect(page.headers.get("cache-control")).toContain("no-store");
    const form = page.form([], this.app.redirectUri);
    expect(form).toMatchObject({ method: "POST", action: this.app.redirectUri });
    return Object.fromEntries(form.values);
  }
}
