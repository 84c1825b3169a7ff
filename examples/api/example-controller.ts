import { badRequest, type Controller, controller, HttpStatus, notFound, page, requirement, z } from "portico/api";
import type { ExampleGateway } from "./example-gateway.js";
import type { ExamplePermissions } from "./example-permissions.js";
import type { ExampleTransactions } from "./example-transactions.js";
import { Example } from "./models/example.js";
import { StatusModel } from "./models/status.js";

const SHORTEST_PUBLIC_DESCRIPTION = 20;

export function exampleController(
  gateway: ExampleGateway,
  permissions: ExamplePermissions,
  transactions: ExampleTransactions,
): Controller {
  return controller({ tag: "example", description: "Projects that people share", scopes: ["examples"] })
    .get(
      "/examples",
      {
        summary: "List the examples that you may see",
        query: {
          status: z.array(StatusModel).default([]).describe("Only those with one of these"),
          offset: z.int().min(0).default(0),
          limit: z.int().min(1).max(100).default(20),
        },
        returns: page(Example),
      },
      ({ user, query }) => gateway.search({ ...query, viewerId: user?.id }),
    )
    .get(
      "/examples/{exampleId}",
      {
        summary: "Get one example",
        params: { exampleId: requirement.positiveInt },
        rateLimit: { name: "example", key: ({ params }) => params.exampleId },
        permit: async ({ user, params }) => (await permissions.mayRead(user, params.exampleId)) || "Example is private",
        returns: Example,
        responses: { [HttpStatus.NotFound]: "The example does not exist" },
      },
      async ({ params }) => (await gateway.find(params.exampleId)) ?? notFound("Example does not exist"),
    )
    .post(
      "/examples",
      {
        summary: "Create an example",
        body: Example,
        returns: Example,
        responses: { [HttpStatus.BadRequest]: "The body is not JSON, or a public example has a short description" },
      },
      ({ user, body }) => {
        if (body.isPublic && [...body.description].length < SHORTEST_PUBLIC_DESCRIPTION) {
          badRequest(`A public example needs a description of at least ${SHORTEST_PUBLIC_DESCRIPTION} characters`);
        }
        return transactions.create(user, body);
      },
    );
}
