import type { Route } from "./route.js";

export interface ProtectedResource {
  /** The API's public URL, which is also the audience of its tokens. */
  resource: string;
  /** The issuers whose tokens it takes. */
  authorizationServers: readonly string[];
  /** A name to show to people. */
  name?: string;
}

/** The metadata document of RFC 9728 §2, and where it lives. */
export function resourceMetadata(
  { resource, authorizationServers, name }: ProtectedResource,
  routes: readonly Route[],
): { url: URL; document: object } {
  if (!URL.canParse(resource) || !/^https?:\/\/[^?#]+$/.test(resource)) {
    throw new Error(`protectedResource.resource must be an http(s) URL without query or fragment, not "${resource}"`);
  }
  const { origin, pathname } = new URL(resource);
  return {
    // §3.1: the well-known part goes between the host and the path.
    url: new URL(`/.well-known/oauth-protected-resource${pathname === "/" ? "" : pathname}`, origin),
    document: {
      resource,
      resource_name: name,
      authorization_servers: authorizationServers,
      scopes_supported: [...new Set(routes.flatMap((route) => route.scopes))].sort(),
      bearer_methods_supported: ["header"],
    },
  };
}
