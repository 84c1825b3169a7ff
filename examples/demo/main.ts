// `npm run demo`: Portico on throw-away data, and the sample app beside it.
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { getRequestListener } from "@hono/node-server";
import { createSampleApp } from "../sample-app/app.js";
import { people, populate } from "./community.js";
import { Installation } from "./installation.js";

const portico = new Installation();

async function stop(exitCode: number): Promise<never> {
  await portico.remove();
  process.exit(exitCode);
}

async function start(): Promise<void> {
  console.error("Setting up the demo…");
  const http = createServer();
  await once(http.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${(http.address() as AddressInfo).port}`;
  const issuer = await portico.serve();
  const { identifier: clientId, secret: clientSecret } = await populate(portico, url);
  const app = await createSampleApp({ url, issuer, clientId, clientSecret, demoAccounts: people });
  http.on("request", getRequestListener(app.fetch));

  console.log(`
Sample app  ${url}    open this and choose "Sign in"
Portico     ${issuer}    its admin pages are at /admin

${people.map(({ username, password, note }) => `  ${username.padEnd(8)}${password}    ${note.en}`).join("\n")}

Ctrl-C stops both and deletes their data.`);
}

for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => stop(0));
await start().catch((error: Error) => {
  console.error(error.message);
  return stop(1);
});
