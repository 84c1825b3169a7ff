import type { Context } from "hono";
import type { Client } from "../../clients/client.js";
import { type Params, readForm } from "../../http/params.js";
import { activeClient } from "../active-client.js";
import { invalidClient, type Trace } from "../errors.js";
import type { ProtocolParts } from "../parts.js";
import { type Credentials, provesNothing, readCredentials } from "./credentials.js";
import { SecretCheck } from "./secret.js";

/** Few installations need it, and it brings a JOSE library. */
const assertions = (): Promise<typeof import("./assertion.js")> => import("./assertion.js");

/** RFC 6749 §2.3. A public client only names itself. */
export class ClientAuthentication {
  private readonly secrets: SecretCheck;

  constructor(private readonly parts: ProtocolParts) {
    this.secrets = new SecretCheck(parts);
  }

  /** Reads the form of a request that a client makes, and tells which client that is. */
  async ofRequest(c: Context, trace: Trace): Promise<{ client: Client; params: Params }> {
    const params = (await readForm(c)).refuseRepeats("resource");
    return { client: await this.check(c, readCredentials(c.req.header("authorization"), params), trace), params };
  }

  async check(c: Context, credentials: Credentials, trace: Trace): Promise<Client> {
    const { secrets, assertion } = credentials;
    const clientId = credentials.clientId ?? (assertion && (await assertions()).claimedClient(assertion));
    const client = await activeClient(this.parts, clientId, trace, secrets);
    const { identifier, jwks } = client;

    if (!client.confidential) {
      if (provesNothing(credentials)) return client;
      const mend = "Make the client confidential, or remove the secret or key from the app's settings.";
      throw invalidClient({ cause: `The app sent credentials, but ${identifier} is a public client`, mend });
    }
    if (jwks && assertion) {
      await (await assertions()).verifyAssertion(this.parts, identifier, jwks, assertion);
    } else if (!jwks && secrets.length > 0) {
      await this.secrets.verify(identifier, secrets, () => this.parts.http.addressOf(c));
    } else {
      const sent = assertion ? "an assertion" : secrets.length > 0 ? "a secret" : "no credentials";
      const method = jwks ? "private_key_jwt" : "its secret";
      throw invalidClient({
        cause: `The app sent ${sent}, but ${identifier} authenticates by ${method}`,
        mend: `Set the app to authenticate by ${method}, or change the client to match the app.`,
      });
    }
    return client;
  }
}
