import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll } from "vitest";
import { createPortico, type Portico, type PorticoOptions } from "../../src/index.js";
import { App } from "../support/app.js";
import { Browser } from "../support/browser.js";
import { type Framework, frameworks } from "./frameworks.js";
import { Platform } from "./platform.js";

/** A platform with Portico mounted at /sso, on a free loopback port and a temporary folder. */
class Host {
  readonly platform = new Platform();
  /** The causes of the errors and warnings that Portico has logged. */
  readonly complaints: string[] = [];
  portico: Portico;
  issuer: string;
  dataDir: string;
  private readonly http = createServer();

  async start(framework: Framework, options: Partial<PorticoOptions>) {
    await once(this.http.listen(0, "127.0.0.1"), "listening");
    this.issuer = `http://127.0.0.1:${(this.http.address() as { port: number }).port}/sso`;
    this.dataDir = mkdtempSync(join(tmpdir(), "portico-test-"));
    const complain = ({ err, cause }: { err?: Error; cause?: string }) => this.complaints.push(err?.message ?? cause);
    const logger = { debug() {}, info() {}, warn: complain, error: complain };
    const { issuer, dataDir, platform } = this;
    this.portico = await createPortico({ issuer, dataDir, logger, accounts: platform.accounts, ...options });
    this.http.on("request", await framework(this.portico, platform));
  }

  async close() {
    this.http.closeAllConnections();
    this.http.close();
    await this.portico?.close();
    rmSync(this.dataDir, { recursive: true, force: true });
  }

  browser() {
    return new Browser(this);
  }

  async addClient(settings: Record<string, unknown> = {}) {
    const [identifier, secret, redirectUri] = [randomUUID(), randomUUID(), "https://app.example/cb"];
    const scopes = ["openid", "profile", "email", "regions"];
    const client = { identifier, name: "Test app", confidential: true, secret, redirectUris: [redirectUri], scopes };
    await this.portico.apply({ clients: [{ ...client, ...settings }] });
    return new App(this, { identifier, secret, redirectUri });
  }

  /** A new user who has signed in to a new client. */
  async signedIn({ user: values = {}, client = {}, params = {} } = {}) {
    const [user, app, browser] = [this.platform.addUser(values), await this.addClient(client), this.browser()];
    const tokens = await app.signIn(user, params, browser);
    const session = this.platform.sessions.get(browser.cookies.get("platform"));
    return { user, app, browser, tokens, session };
  }
}

/** One host for all the tests of this file or `describe` block. */
export function useHost(framework: Framework = frameworks.Express, options = async () => ({})) {
  const host = new Host();
  beforeAll(async () => host.start(framework, await options()));
  afterAll(() => host.close());
  return host;
}
