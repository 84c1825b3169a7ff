import { type Api, createApi, jwksAuthenticator } from "portico/api";
import { withCaseNames } from "./describers.js";
import { exampleController } from "./example-controller.js";
import type { ExampleGateway } from "./example-gateway.js";
import { ExamplePermissions } from "./example-permissions.js";
import { ExampleTransactions } from "./example-transactions.js";

export const REFERENCE_CLIENT = "example-reference";

export interface ApiParts {
  /** Where this API is reached. It is also the audience of its tokens. */
  url: string;
  issuer: string;
  gateway: ExampleGateway;
}

export function exampleApi({ url, issuer, gateway }: ApiParts): Api {
  return createApi({
    controllers: [exampleController(gateway, new ExamplePermissions(gateway), new ExampleTransactions(gateway))],
    authenticator: jwksAuthenticator({ issuer, audience: url }),
    protectedResource: { resource: url, authorizationServers: [issuer] },
    rateLimiters: { example: { policy: "token_bucket", limit: 30, intervalSeconds: 5 } },
    openapi: {
      title: "Example API",
      description: "Press *Authorize* to sign in. The terminal that runs this example shows a user name and password.",
      license: { name: "MIT", identifier: "MIT" },
      oauth: {
        authorizationUrl: `${issuer}/oauth/authorize`,
        tokenUrl: `${issuer}/oauth/token`,
        scopes: { examples: "Read and create examples" },
        clientId: REFERENCE_CLIENT,
        resource: url,
      },
      describers: { decorate: { enum: withCaseNames } },
    },
  });
}
