import { describe, expect, it } from "vitest";
import { ownInstallation } from "../support/process.js";
import { needing } from "../support/programs.js";
import { startNginx } from "./nginx.js";
import { holdPort } from "./sockets.js";

async function behindNginx(trusted: string, edit?: (configuration: string) => string) {
  const { port, release } = await holdPort();
  const env = { PORTICO_ISSUER: `https://127.0.0.1:${port}/sso`, PORTICO_TRUSTED_PROXIES: trusted };
  const site = await ownInstallation({ env });
  const server = await site.serve();
  await release();
  const nginx = await startNginx({ port, upstreamPort: server.port, edit });
  async function doctor(check: string, NODE_EXTRA_CA_CERTS = nginx.certificate) {
    const { json } = await site.run(["doctor", "--json"], { env: { NODE_EXTRA_CA_CERTS } });
    const { status, message } = json.findings.find((finding) => finding.check === check);
    return `${status}: ${message}`;
  }
  return { site, server, nginx, doctor };
}

describe("Behind the nginx example", needing("nginx", "openssl"), () => {
  it("a sign-in works over TLS under a path, and the two logs share ids but hold no query", async () => {
    const { site, server, nginx, doctor } = await behindNginx("127.0.0.1");
    const [app, user] = [(await site.addClient(server)).with({ site: nginx }), await site.addUser()];
    const { access_token } = await app.signIn(user, { state: "private".repeat(200) });
    const { body, headers } = await app.userinfo(access_token);
    expect(body.sub).toBe(user.sub);
    await expect.poll(nginx.accessLog).toContain(headers.get("x-request-id"));
    expect(nginx.accessLog()).not.toContain("private");

    const metadata = await nginx.fetch(new URL("/.well-known/oauth-authorization-server/sso", nginx.issuer).href);
    expect(await metadata.json()).toMatchObject({ issuer: nginx.issuer });
    expect(await doctor("proxy")).toMatch(/^ok: /);
  });

  it("doctor finds a proxy that is not trusted, and a certificate that is not", async () => {
    const { doctor } = await behindNginx("");
    expect(await doctor("proxy")).toMatch(/^failure: .*PORTICO_TRUSTED_PROXIES=127.0.0.1/);
    expect(await doctor("issuer", "")).toMatch(/^failure: .*certificate/);
  });

  it("doctor finds a trusted proxy that lets callers choose their address", async () => {
    const { doctor } = await behindNginx("127.0.0.1", (text) => text.replace(/.*X-Forwarded-For.*/, ""));
    expect(await doctor("proxy")).toMatch(/^failure: .*anyone can claim any address/);
  });

  it("doctor finds a proxy that strips the path", async () => {
    const stripping = (text: string) => text.replace("proxy_pass", "rewrite ^/sso(.*) $1 break; proxy_pass");
    expect(await (await behindNginx("127.0.0.1", stripping)).doctor("issuer")).toMatch(/^failure: .*path on unchanged/);
  });
});
