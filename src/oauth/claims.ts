import type { Account } from "../accounts/accounts.js";
import type { Settings } from "../config/settings.js";

export type Claims = Record<string, unknown>;

export const userClaimNames = [
  "sub",
  "preferred_username",
  "name",
  "given_name",
  "family_name",
  "picture",
  "nickname",
  "locale",
  "email",
  "email_verified",
  "regions",
  "region_ids",
  "region_ambassador",
  "groups",
] as const;

/** What these scopes reveal about a user. A claim without a value is undefined, so JSON leaves it out. */
export function userClaims(account: Account, scopes: readonly string[], { defaultLocale }: Settings): Claims {
  const { sub, regions } = account;
  const claims: Partial<Record<(typeof userClaimNames)[number], unknown>> = {
    sub,
    preferred_username: account.username,
  };
  if (scopes.includes("profile")) {
    claims.name = account.name;
    claims.given_name = account.givenName;
    claims.family_name = account.familyName;
    claims.picture = account.picture;
    claims.nickname = sub;
    claims.locale = account.locale ?? defaultLocale;
  }
  if (scopes.includes("email") && account.email !== undefined) {
    claims.email = account.email;
    claims.email_verified = true;
  }
  if (scopes.includes("regions")) {
    claims.regions = regions.map(({ id, name }) => ({ id, name }));
    claims.region_ids = regions.map(({ id }) => String(id));
    claims.region_ambassador = regions.filter(({ ambassador }) => ambassador).map(({ id }) => String(id));
  }
  if (scopes.includes("groups")) claims.groups = regions.map(({ name }) => name);
  return claims;
}
