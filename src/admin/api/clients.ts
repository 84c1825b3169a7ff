import { type Controller, HttpStatus, type z } from "../../api/index.js";
import type { Clients, SavedClient as Saved } from "../../clients/clients.js";
import { Client, ClientChanges, NewClient, SavedClient, SecretRotation } from "./client-models.js";
import { listOf, nameInPath } from "./fields.js";
import { actorOf, adminController } from "./guard.js";

const params = { identifier: nameInPath };

function withSecret({ client, secret }: Saved): z.output<typeof SavedClient> {
  return { ...client, secret };
}

export function clientRoutes(clients: Clients): Controller {
  return adminController("oauthclients", "The apps that may ask for tokens")
    .get(
      "/admin/oauthclients",
      { operationId: "listClients", summary: "List the clients", returns: listOf(Client) },
      async () => ({ items: await clients.list() }),
    )
    .post(
      "/admin/oauthclients",
      {
        operationId: "addClient",
        summary: "Register a client",
        body: NewClient,
        returns: SavedClient,
        status: HttpStatus.Created,
        responses: { [HttpStatus.Conflict]: "The identifier is taken" },
      },
      async (call) => withSecret(await clients.add(actorOf(call), call.body)),
    )
    .get(
      "/admin/oauthclients/{identifier}",
      { operationId: "getClient", summary: "Get a client", params, returns: Client },
      (call) => clients.get(call.params.identifier),
    )
    .patch(
      "/admin/oauthclients/{identifier}",
      {
        operationId: "updateClient",
        summary: "Change a client",
        description: "A client that becomes confidential gets a secret.",
        params,
        body: ClientChanges,
        returns: SavedClient,
      },
      async (call) => withSecret(await clients.update(actorOf(call), call.params.identifier, call.body)),
    )
    .delete(
      "/admin/oauthclients/{identifier}",
      { operationId: "removeClient", summary: "Delete a client, with its grants and consents", params },
      (call) => clients.remove(actorOf(call), call.params.identifier),
    )
    .post(
      "/admin/oauthclients/{identifier}/rotate-secret",
      {
        operationId: "rotateClientSecret",
        summary: "Give a client a new secret",
        params,
        body: SecretRotation.optional(),
        returns: SavedClient,
      },
      async (call) => withSecret(await clients.rotateSecret(actorOf(call), call.params.identifier, call.body)),
    );
}
