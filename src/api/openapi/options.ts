import type { Describers } from "./describers.js";

export interface DocumentInfo {
  /** Default: `API`. */
  title?: string;
  /** Default: `1.0.0`. */
  version?: string;
  description?: string;
  license?: { name: string; identifier?: string; url?: string };
  contact?: { name?: string; url?: string; email?: string };
}

export interface AreaOptions extends DocumentInfo {
  /** Whether the document and its reference page are served, to anyone. Default: true. */
  serve?: boolean;
}

/** Where tokens come from. With it, the reference page can sign in. */
export interface OAuthOptions {
  authorizationUrl: string;
  tokenUrl: string;
  /** Descriptions by name. Scopes that routes ask for are listed with or without one. */
  scopes?: Readonly<Record<string, string>>;
  /** The public client of the reference page. Its redirect URI is `<basePath>/docs/oauth2-redirect.html`. */
  clientId?: string;
  /** The RFC 8707 `resource` that the reference page asks for, if the API's audience is not the issuer's default. */
  resource?: string;
}

export interface OpenApiOptions extends AreaOptions {
  /** Default: the base path, on whichever host serves the document. */
  servers?: readonly { url: string; description?: string }[];
  oauth?: OAuthOptions;
  /** An OpenAPI security scheme, for an authenticator that reads something other than a bearer token. */
  securityScheme?: Readonly<Record<string, unknown>>;
  /** Further documents by name. What an area does not state it takes from the main one. */
  areas?: Readonly<Record<string, AreaOptions>>;
  describers?: Describers;
}
