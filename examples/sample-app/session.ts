import * as oidc from "openid-client";

export interface Session {
  idToken: string;
  idClaims: oidc.IDToken;
  refreshToken: string | undefined;
  userinfo: oidc.UserInfoResponse;
}

export async function sessionFrom(
  config: oidc.Configuration,
  tokens: oidc.TokenEndpointResponse & oidc.TokenEndpointResponseHelpers,
): Promise<Session> {
  const idClaims = tokens.claims();
  if (!tokens.id_token || !idClaims) throw new Error("The provider sent no ID token");
  const userinfo = await oidc.fetchUserInfo(config, tokens.access_token, idClaims.sub);
  return { idToken: tokens.id_token, idClaims, refreshToken: tokens.refresh_token, userinfo };
}
