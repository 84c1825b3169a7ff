import type { Context, Hono } from "hono";
import type { LoginRequest } from "../../accounts/accounts.js";
import { loginQuery } from "../../accounts/built-in.js";
import { FactorRefusal } from "../../accounts/factors/refusal.js";
import type { Text } from "../../config/language.js";
import { readLoginRequest } from "../accounts/login-request.js";
import type { PageParts } from "../accounts/parts.js";
import type { Html } from "../components/context.js";
import { problemPage } from "../problem-page.js";
import { routeWith } from "../view.js";
import { endHalfLogin } from "./half-login.js";
import { ceremonyOf, type FactorPageParts, factorPaths, refused } from "./parts.js";
import { PasskeyForm } from "./passkey-form.js";
import { factorTexts } from "./texts.js";

const deactivated: Text = { en: "This account is deactivated.", de: "Dieses Konto ist deaktiviert." };

/** The login page's other way in. */
export async function passkeyOffer(
  c: Context,
  { core, view }: PageParts,
  request: LoginRequest,
): Promise<{ form?: Html }> {
  const passkeys = core.factors?.passkeys;
  if (!passkeys?.available) return {};
  const options = await passkeys.requestOptions(core.http.csrf.token(c));
  const action = routeWith(factorPaths.passkeyLogin, loginQuery(request));
  return {
    form: (
      <PasskeyForm action={action} ceremony="offer" options={options} label={view.texts(c, factorTexts).usePasskey} />
    ),
  };
}

export function passkeyLoginRoute(app: Hono, parts: FactorPageParts): void {
  const { core, view, accounts, factors } = parts;

  app.post(factorPaths.passkeyLogin, async (c) => {
    const request = readLoginRequest(c);
    const form = await core.http.csrf.readForm(c);
    try {
      const { sub, passwordVersion, method } = await factors.passkeys.verify(ceremonyOf(c, parts, form));
      if (!(await accounts.sessions.start(c, { sub, passwordVersion, amr: [method, "mfa"] }))) {
        throw new FactorRefusal(deactivated, {
          cause: "The passkey's user is deactivated, or their password or factors were reset at that moment",
          mend: "Activate the user.",
          sub,
        });
      }
    } catch (error) {
      return problemPage(view, c, { ...refused(c, parts, error), retry: routeWith("/login", loginQuery(request)) });
    }
    endHalfLogin(c, core);
    return view.redirect(c, request.returnTo);
  });
}
