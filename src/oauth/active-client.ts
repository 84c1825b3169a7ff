import { excerpt } from "../activity/wording.js";
import type { Client } from "../clients/client.js";
import { type Explanation, invalidClient, type Trace } from "./errors.js";
import type { ProtocolParts } from "./parts.js";

/** A generated secret is longer than this, and so stays out of the log when it is sent as the identifier. */
const LONGEST_QUOTED = 40;

function whyUnknown(identifier: string, clients: readonly Client[], secrets: readonly string[]): Explanation {
  const swapped = clients.find((client) => secrets.includes(client.identifier));
  if (swapped) {
    const cause = `The app sent the client id ${swapped.identifier} as its secret`;
    return { cause, mend: "The client id and the secret are swapped in the app's settings." };
  }
  const folded = identifier.trim().toLowerCase();
  const similar = clients.find((client) => client.identifier.toLowerCase() === folded);
  if (similar) {
    const cause = `The app sent "${excerpt(identifier)}" and "${similar.identifier}" is registered: they differ by letter case or spaces`;
    return { cause, mend: `Set the app's client id to exactly ${similar.identifier}.` };
  }
  const name =
    identifier.length > LONGEST_QUOTED ? `of ${identifier.length} characters that was sent` : `"${identifier}"`;
  return { cause: `No client has the id ${name}`, mend: "Register the client, or correct the client id in the app." };
}

export async function activeClient(
  { clients }: ProtocolParts,
  identifier: string | undefined,
  trace: Trace,
  secrets: readonly string[] = [],
): Promise<Client> {
  if (identifier === undefined) {
    const mend = "The app must send client_id, or its id and secret in a Basic header that no proxy removes.";
    throw invalidClient({ cause: "The request names no client", mend });
  }
  const client = await clients.find(identifier);
  if (!client) throw invalidClient(whyUnknown(identifier, await clients.list(), secrets));
  trace.clientId = identifier;
  if (client.active) return client;
  throw invalidClient({ cause: `The client ${identifier} is deactivated`, mend: "Activate the client." });
}
