import { randomUUID } from "node:crypto";
import { Hono } from "hono";
import { deleteCookie, getCookie, setCookie } from "hono/cookie";
import { csrf } from "hono/csrf";
import { languageDetector } from "hono/language";
import { createRemoteJWKSet, jwtVerify } from "jose";
import * as oidc from "openid-client";
import { type DemoAccount, FailurePage, SignedInPage, WelcomePage } from "./pages.js";
import { type Session, sessionFrom } from "./session.js";

export interface SampleAppOptions {
  /** Where this app is served. Register `/callback`, `/` and `/backchannel-logout` below it. */
  url: string;
  issuer: string;
  clientId: string;
  clientSecret: string;
  /** Shown on the first page, so that a visitor knows what to type. */
  demoAccounts?: DemoAccount[];
}

const scope = "openid profile email regions";
const logoutEvent = "http://schemas.openid.net/event/backchannel-logout";

function discover({ issuer, clientId, clientSecret }: SampleAppOptions): Promise<oidc.Configuration> {
  // Portico allows an http issuer on loopback only.
  const plainHttp = issuer.startsWith("http:") ? [oidc.allowInsecureRequests] : [];
  return oidc.discovery(new URL(issuer), clientId, clientSecret, undefined, {
    execute: [oidc.enableNonRepudiationChecks, ...plainHttp],
  });
}

/** A web app that signs people in with any OpenID provider. Its sessions live in memory; a real app stores them. */
export async function createSampleApp(options: SampleAppOptions): Promise<Hono> {
  const { url, clientId } = options;
  const config = await discover(options);
  const { issuer, jwks_uri } = config.serverMetadata();
  const keys = createRemoteJWKSet(new URL(jwks_uri ?? ""));
  const sessions = new Map<string, Session>();
  const cookie = { httpOnly: true, sameSite: "Lax", secure: url.startsWith("https:") } as const;

  const app = new Hono();
  app.use(languageDetector({ supportedLanguages: ["en", "de"], order: ["header"], caches: false }));

  app.get("/", (c) => {
    const session = sessions.get(getCookie(c, "sample_session") ?? "");
    const language = c.get("language");
    c.header("Cache-Control", "no-store");
    if (session) return c.html(<SignedInPage language={language} issuer={issuer} session={session} />);
    return c.html(<WelcomePage language={language} issuer={issuer} accounts={options.demoAccounts ?? []} />);
  });

  app.get("/sign-in", async (c) => {
    const state = oidc.randomState();
    const verifier = oidc.randomPKCECodeVerifier();
    // A cookie for each attempt, so that two tabs can sign in at once.
    setCookie(c, `sample_attempt_${state}`, verifier, { ...cookie, path: "/callback", maxAge: 900 });
    const target = oidc.buildAuthorizationUrl(config, {
      redirect_uri: `${url}/callback`,
      scope,
      state,
      code_challenge: await oidc.calculatePKCECodeChallenge(verifier),
      code_challenge_method: "S256",
      ui_locales: c.get("language"),
    });
    return c.redirect(target);
  });

  app.get("/callback", async (c) => {
    const state = c.req.query("state") ?? "";
    const verifier = /^[\w-]+$/.test(state) && deleteCookie(c, `sample_attempt_${state}`, { path: "/callback" });
    if (!verifier) return c.redirect("/");
    const tokens = await oidc.authorizationCodeGrant(config, new URL(`/callback${new URL(c.req.url).search}`, url), {
      pkceCodeVerifier: verifier,
      expectedState: state,
      idTokenExpected: true,
    });
    const id = randomUUID();
    sessions.set(id, await sessionFrom(config, tokens));
    setCookie(c, "sample_session", id, cookie);
    return c.redirect("/");
  });

  app.post("/refresh", csrf({ origin: url }), async (c) => {
    const id = getCookie(c, "sample_session") ?? "";
    const refreshToken = sessions.get(id)?.refreshToken;
    try {
      if (refreshToken) sessions.set(id, await sessionFrom(config, await oidc.refreshTokenGrant(config, refreshToken)));
    } catch (error) {
      // Only invalid_grant ends a session. After any other fault the same token is tried again later.
      if (error instanceof oidc.ResponseBodyError && error.error === "invalid_grant") sessions.delete(id);
      throw error;
    }
    return c.redirect("/", 303);
  });

  app.post("/sign-out", csrf({ origin: url }), (c) => {
    const id = deleteCookie(c, "sample_session") ?? "";
    const session = sessions.get(id);
    if (!session) return c.redirect("/", 303);
    sessions.delete(id);
    const params = { id_token_hint: session.idToken, post_logout_redirect_uri: `${url}/` };
    return c.redirect(oidc.buildEndSessionUrl(config, params), 303);
  });

  // OpenID Connect Back-Channel Logout §2.6: the provider says that a user has signed out or lost access.
  app.post("/backchannel-logout", async (c) => {
    const token = String((await c.req.parseBody()).logout_token);
    const verified = await jwtVerify(token, keys, { issuer, audience: clientId, typ: "logout+jwt" }).catch(() => null);
    if (!verified || !(logoutEvent in Object(verified.payload.events))) return c.body(null, 400);
    const { sub, sid } = verified.payload;
    for (const [id, { idClaims }] of sessions) {
      if (sid ? idClaims.sid === sid : idClaims.sub === sub) sessions.delete(id);
    }
    return c.body(null, 200);
  });

  app.onError((error, c) => {
    const refused = error instanceof oidc.AuthorizationResponseError || error instanceof oidc.ResponseBodyError;
    const detail = refused ? `${error.error}: ${error.error_description}` : error.message;
    return c.html(<FailurePage language={c.get("language")} issuer={issuer} detail={detail} />, 400);
  });

  return app;
}
