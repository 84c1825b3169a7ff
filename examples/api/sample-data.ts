import { randomBytes } from "node:crypto";
import type { Installation } from "../demo/installation.js";
import { REFERENCE_CLIENT } from "./api.js";
import type { ExampleGateway } from "./example-gateway.js";
import { Money } from "./models/money.js";
import { Status } from "./models/status.js";

export interface Credentials {
  clientId: string;
  secret: string;
  username: string;
  password: string;
}

/** What an operator does to put an API behind Portico: add its scope, and the clients that may ask for its tokens. */
export async function register(portico: Installation, url: string): Promise<Credentials> {
  await portico.run(["scope", "add", "--name", "examples", "--description", "Read and create examples"]);
  const addClient = ["oauth-client", "add", "--scopes", "examples", "--resource", url];
  const [clientId, username, password] = ["example-script", "ada", randomBytes(9).toString("hex")];
  const [{ secret }] = await Promise.all([
    portico.run<{ secret: string }>([
      ...addClient,
      ...["--identifier", clientId, "--confidential", "--grant-types", "password,client_credentials"],
    ]),
    portico.run([
      ...addClient,
      ...["--identifier", REFERENCE_CLIENT, "--name", "Example API reference"],
      ...["--redirect-uri", `${url}/docs/oauth2-redirect.html`],
    ]),
    portico.run(["user", "add", "--username", username, "--password-stdin"], password),
  ]);
  return { clientId, secret, username, password };
}

export async function addExamples(gateway: ExampleGateway, ownerId: string): Promise<void> {
  const shared = { ownerId, regionId: 741, helpers: [{ name: "Ben" }], createdAt: new Date() };
  await gateway.insert({
    ...shared,
    name: "Bread rescue",
    description: "Collects unsold bread from bakeries",
    isPublic: true,
    status: Status.ACTIVE,
    budget: new Money(1234, "EUR"),
  });
  await gateway.insert({ ...shared, name: "Seed swap", description: "", isPublic: false, status: Status.PENDING });
}
