// `npm run example:embedded`: a platform with Portico inside on throw-away data, and the sample app beside it.
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { getRequestListener } from "@hono/node-server";
import { createPortico } from "portico";
import { createSampleApp } from "../sample-app/app.js";
import { accounts } from "./accounts.js";
import { createSite } from "./site.js";

async function listen(): Promise<{ server: Server; url: string }> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  return { server, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
}

const [platform, app] = [await listen(), await listen()];
const issuer = `${platform.url}/sso`;
const dataDir = mkdtempSync(join(tmpdir(), "portico-embedded-"));

const portico = await createPortico({ issuer, dataDir, siteName: "Example platform", accounts });
platform.server.on("request", createSite(portico, platform.url));

const [clientId, clientSecret] = ["sample-app", randomUUID()];
await portico.apply({
  clients: [
    {
      identifier: clientId,
      name: "Sample app",
      confidential: true,
      secret: clientSecret,
      scopes: ["openid", "profile", "email", "regions"],
      redirectUris: [`${app.url}/callback`],
      postLogoutRedirectUris: [`${app.url}/`],
      backchannelLogoutUri: `${app.url}/backchannel-logout`,
    },
  ],
});
const sampleApp = await createSampleApp({ url: app.url, issuer, clientId, clientSecret });
app.server.on("request", getRequestListener(sampleApp.fetch, { overrideGlobalObjects: false }));

for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
  process.on(signal, async () => {
    await portico.close();
    rmSync(dataDir, { recursive: true, force: true });
    process.exit();
  });
}

console.log(`Sample app  ${app.url}    open this and choose "Sign in"
Platform    ${platform.url}    Portico is at /sso

Ctrl-C stops both and deletes their data.`);
