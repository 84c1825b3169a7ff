import type { Hono } from "hono";
import { AuthorizationEndpoint } from "./authorize/endpoint.js";
import { ClientAuthentication } from "./client-auth/client-authentication.js";
import { deviceAuthorizationEndpoint } from "./device/authorization.js";
import { DeviceVerification } from "./device/verification.js";
import { discoveryEndpoint, jwksEndpoint } from "./discovery.js";
import { introspectionEndpoint } from "./introspect.js";
import { type JsonHandler, jsonEndpoint } from "./json-endpoint.js";
import { LogoutEndpoint } from "./logout.js";
import type { BrowserParts } from "./parts.js";
import { aliases, paths } from "./paths.js";
import { revocationEndpoint } from "./revoke.js";
import { tokenEndpoint } from "./token.js";
import { userinfoEndpoint } from "./userinfo.js";

/** Adds the protocol to an app that answers for the issuer's whole host. */
export function addProtocolRoutes(root: Hono, parts: BrowserParts): void {
  const { basePath } = parts.settings;
  const below = (...local: string[]): string[] => local.map((path) => basePath + path);
  const forApps = (routes: string[], methods: string[], handle: JsonHandler): void => {
    const endpoint = jsonEndpoint(parts, methods, handle);
    for (const route of routes) root.all(route, endpoint);
  };

  const clients = new ClientAuthentication(parts);
  forApps(below(paths.token, ...aliases.token), ["POST"], tokenEndpoint(parts, clients));
  forApps(below(paths.userinfo, ...aliases.userinfo), ["GET", "POST"], userinfoEndpoint(parts));
  forApps(below(paths.revoke), ["POST"], revocationEndpoint(parts, clients));
  forApps(below(paths.introspect), ["POST"], introspectionEndpoint(parts, clients));
  forApps(below(paths.deviceAuthorization), ["POST"], deviceAuthorizationEndpoint(parts, clients));
  forApps(below(paths.jwks), ["GET", "HEAD"], jwksEndpoint(parts));
  // RFC 8414 §3.1 puts the issuer's path after the well-known one.
  const atRoot = basePath ? [paths.discovery, ...aliases.discovery].map((path) => path + basePath) : [];
  forApps([...below(paths.discovery, ...aliases.discovery), ...atRoot], ["GET", "HEAD"], discoveryEndpoint(parts));

  const authorization = new AuthorizationEndpoint(parts);
  root.on(["GET", "POST"], below(paths.authorize, ...aliases.authorize), (c) => authorization.authorize(c));
  root.on("GET", below(paths.resume), (c) => authorization.resume(c));
  root.on("POST", below(paths.consent), (c) => authorization.consent(c));

  const logout = new LogoutEndpoint(parts);
  root.on(["GET", "POST"], below(paths.logout), (c) => logout.request(c));
  root.on("POST", below(paths.confirmLogout), (c) => logout.confirm(c));

  const device = new DeviceVerification(parts);
  root.on(["GET", "POST"], below(paths.deviceVerification), (c) => device.handle(c));
}
