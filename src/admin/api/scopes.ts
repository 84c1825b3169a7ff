import { type Controller, conflict, HttpStatus, model, z } from "../../api/index.js";
import { isStandardScope, type Scopes } from "../../clients/scopes.js";
import { listOf } from "./fields.js";
import { actorOf, adminController } from "./guard.js";

const name = z.string().meta({ example: "calendar" });
const description = z.string().meta({ description: "Shown at consent", example: "Read and change your calendar" });

const Scope = model("Scope", z.object({ name, description, standard: z.boolean().describe("Built into Portico") }));
const NewScope = model("NewScope", z.strictObject({ name, description: description.optional() }));
const ScopeChanges = model("ScopeChanges", z.strictObject({ description }));

const params = { name: /[\w.:/-]+/ };
const responses = { [HttpStatus.Conflict]: "The scope is a standard one" };

function own(scope: string): string {
  return isStandardScope(scope) ? conflict(`${scope} is a standard scope, which stays as it is`) : scope;
}

export function scopeRoutes(scopes: Scopes): Controller {
  return adminController("scopes", "The standard scopes, and the operator's own for APIs")
    .get(
      "/admin/scopes",
      { operationId: "listScopes", summary: "List the scopes", returns: listOf(Scope) },
      async () => ({
        items: await scopes.list(),
      }),
    )
    .post(
      "/admin/scopes",
      {
        operationId: "addScope",
        summary: "Add a scope",
        body: NewScope,
        returns: Scope,
        status: HttpStatus.Created,
        responses: { [HttpStatus.Conflict]: "The name is taken" },
      },
      (call) => scopes.add(actorOf(call), call.body),
    )
    .get("/admin/scopes/{name}", { operationId: "getScope", summary: "Get a scope", params, returns: Scope }, (call) =>
      scopes.get(call.params.name),
    )
    .patch(
      "/admin/scopes/{name}",
      {
        operationId: "updateScope",
        summary: "Change a scope's description",
        params,
        body: ScopeChanges,
        returns: Scope,
        responses,
      },
      (call) => scopes.update(actorOf(call), { ...call.body, name: own(call.params.name) }),
    )
    .delete(
      "/admin/scopes/{name}",
      { operationId: "removeScope", summary: "Delete a scope, and take it from every client", params, responses },
      (call) => scopes.remove(actorOf(call), own(call.params.name)),
    );
}
