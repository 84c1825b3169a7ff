// `npm run example:api`: the API on PORT, and beside it a Portico on throw-away data that issues its tokens.
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { getRequestListener } from "@hono/node-server";
import type { Api } from "portico/api";
import { Installation } from "../demo/installation.js";
import { exampleApi } from "./api.js";
import { ExampleGateway } from "./example-gateway.js";
import { addExamples, type Credentials, register } from "./sample-data.js";

const portico = new Installation();

async function stop(exitCode: number): Promise<never> {
  await portico.remove();
  process.exit(exitCode);
}

function instructions(url: string, issuer: string, { clientId, secret, username, password }: Credentials): string {
  const token = `curl -s ${issuer}/oauth/token -u ${clientId}:${secret} \\\n    -d resource=${url} -d scope=examples`;
  return `
Example API     ${url}
Reference page  ${url}/docs    sign in as ${username} with the password ${password}
OpenAPI         ${url}/openapi.json
Portico         ${issuer}

Get a token that reads and writes:
  ${token} -d grant_type=password -d username=${username} -d password=${password}

Get one that only reads:
  ${token} -d grant_type=client_credentials

Call the API with its access_token:
  curl -s ${url}/examples/1 -H "Authorization: Bearer $TOKEN"

Ctrl-C stops both and deletes their data.`;
}

async function start(): Promise<void> {
  console.error("Setting up the example…");
  const http = createServer();
  await once(http.listen(Number(process.env.PORT || 3000), "127.0.0.1"), "listening").catch((error: Error) => {
    throw new Error(`${error.message}. Choose another port with PORT.`);
  });
  const url = `http://localhost:${(http.address() as AddressInfo).port}`;
  const api = prepare(url);
  // The port is open already, so a request that comes early waits for the API.
  http.on(
    "request",
    getRequestListener(async (request, env) => (await api).fetch(request, env)),
  );
  await api;
}

async function prepare(url: string): Promise<Api> {
  const credentials = await register(portico, url);
  const issuer = await portico.serve();
  const gateway = new ExampleGateway();
  await addExamples(gateway, credentials.username);
  console.log(instructions(url, issuer, credentials));
  return exampleApi({ url, issuer, gateway });
}

for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => stop(0));
await start().catch((error: Error) => {
  console.error(error.message);
  return stop(1);
});
