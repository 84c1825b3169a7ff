/** Below the issuer. */
export const paths = {
  authorize: "/oauth/authorize",
  resume: "/oauth/resume",
  consent: "/oauth/consent",
  token: "/oauth/token",
  userinfo: "/oauth/userinfo",
  revoke: "/oauth/revoke",
  introspect: "/oauth/introspect",
  logout: "/oauth/logout",
  confirmLogout: "/oauth/logout/confirm",
  deviceAuthorization: "/oauth/device",
  deviceVerification: "/device",
  discovery: "/.well-known/openid-configuration",
  jwks: "/.well-known/jwks.json",
} as const;

/** For apps that move from other servers. */
export const aliases = {
  authorize: ["/authorize", "/oauth/v2/auth"],
  token: ["/token", "/oauth/v2/token"],
  userinfo: ["/userinfo"],
  discovery: ["/.well-known/oauth-authorization-server"],
} as const;
