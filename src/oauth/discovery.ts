import { languages } from "../config/language.js";
import { userClaimNames } from "./claims.js";
import { assertionAlgorithms, confidentialMethods } from "./client-auth/methods.js";
import { type JsonHandler, publicJson } from "./json-endpoint.js";
import type { ProtocolParts } from "./parts.js";
import { paths } from "./paths.js";
import { grants } from "./token.js";

/** OpenID Connect Discovery §3 and RFC 8414 §2. */
export function discoveryEndpoint({ settings: { issuer }, scopes, accounts }: ProtocolParts): JsonHandler {
  const anyMethod = [...confidentialMethods, "none"];
  const metadata = {
    issuer,
    authorization_endpoint: issuer + paths.authorize,
    token_endpoint: issuer + paths.token,
    userinfo_endpoint: issuer + paths.userinfo,
    revocation_endpoint: issuer + paths.revoke,
    introspection_endpoint: issuer + paths.introspect,
    end_session_endpoint: issuer + paths.logout,
    device_authorization_endpoint: issuer + paths.deviceAuthorization,
    jwks_uri: issuer + paths.jwks,
    response_types_supported: ["code"],
    response_modes_supported: ["query", "form_post"],
    grant_types_supported: [...grants.keys()].filter((name) => name !== "password" || accounts.checkPassword),
    code_challenge_methods_supported: ["S256"],
    prompt_values_supported: ["none", "login", "consent", "select_account"],
    subject_types_supported: ["public"],
    id_token_signing_alg_values_supported: ["RS256"],
    token_endpoint_auth_methods_supported: anyMethod,
    token_endpoint_auth_signing_alg_values_supported: assertionAlgorithms,
    revocation_endpoint_auth_methods_supported: anyMethod,
    revocation_endpoint_auth_signing_alg_values_supported: assertionAlgorithms,
    introspection_endpoint_auth_methods_supported: confidentialMethods,
    introspection_endpoint_auth_signing_alg_values_supported: assertionAlgorithms,
    claims_supported: [...userClaimNames, "iss", "aud", "iat", "exp", "auth_time", "amr", "sid", "nonce", "at_hash"],
    ui_locales_supported: languages,
    claims_parameter_supported: false,
    request_parameter_supported: false,
    request_uri_parameter_supported: false,
    authorization_response_iss_parameter_supported: true,
    backchannel_logout_supported: true,
    backchannel_logout_session_supported: true,
  };
  return async () => publicJson({ ...metadata, scopes_supported: (await scopes.list()).map(({ name }) => name) });
}

export function jwksEndpoint({ signer }: ProtocolParts): JsonHandler {
  return async () => publicJson(await signer.jwks());
}
