import type { OpenApiOptions } from "../../api/index.js";

const REFERENCE_CLIENT = "admin-api-docs";

/** The head of the document. It tells an administrator how to get a token, since no client comes registered. */
export function introduction(issuer: string): OpenApiOptions {
  const redirectUri = `${issuer}/api/docs/oauth2-redirect.html`;
  const description = `Every call needs an access token with the \`admin\` scope, from a client that is allowed that scope.
An administrator's token reads and writes. A client-credentials token only reads.

**To try it on this page,** register the page once, on the [admin pages](${issuer}/admin/oauthclients) or with this command.
Then press *Authorize* and sign in as an administrator.

\`\`\`sh
portico oauth-client add --identifier ${REFERENCE_CLIENT} --name "Admin API reference" \\
  --scopes admin --grant-types authorization_code \\
  --redirect-uri ${redirectUri}
\`\`\``;
  return {
    title: "Portico admin API",
    description,
    license: { name: "MIT", identifier: "MIT" },
    oauth: {
      authorizationUrl: `${issuer}/oauth/authorize`,
      tokenUrl: `${issuer}/oauth/token`,
      scopes: { admin: "Administer this server" },
      clientId: REFERENCE_CLIENT,
    },
  };
}
