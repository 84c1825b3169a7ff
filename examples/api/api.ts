import { type Api, type Authenticator, createApi, type RateLimitStore } from "portico/api";
import { withCaseNames } from "./describers.js";
import { exampleController } from "./example-controller.js";
import type { ExampleGateway } from "./example-gateway.js";
import { ExamplePermissions } from "./example-permissions.js";
import { ExampleTransactions } from "./example-transactions.js";

export interface ApiParts {
  gateway: ExampleGateway;
  issuer: string;
  authenticator: Authenticator;
  rateLimitStore: RateLimitStore;
}

export function exampleApi({ gateway, issuer, authenticator, rateLimitStore }: ApiParts): Api {
  return createApi({
    controllers: [exampleController(gateway, new ExamplePermissions(gateway), new ExampleTransactions(gateway))],
    authenticator,
    rateLimitStore,
    rateLimiters: { example: { policy: "token_bucket", limit: 30, intervalSeconds: 5 } },
    openapi: {
      title: "Example API",
      license: { name: "MIT", identifier: "MIT" },
      oauth: {
        authorizationUrl: `${issuer}/oauth/authorize`,
        tokenUrl: `${issuer}/oauth/token`,
        scopes: { examples: "Read and create examples" },
        clientId: "example-reference",
      },
      describers: { decorate: { enum: withCaseNames } },
    },
  });
}
