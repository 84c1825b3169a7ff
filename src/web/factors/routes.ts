import type { Context, Hono } from "hono";
import { passedSecondFactor } from "../../accounts/accounts.js";
import { InputError } from "../../config/errors.js";
import type { Params } from "../../http/params.js";
import { forMember, type Member } from "../accounts/member.js";
import { rejected } from "../components/form.js";
import { ceremonyOf, type FactorPageParts, factorPaths, refused, stepUp } from "./parts.js";
import { passkeyLoginRoute } from "./passkey-login.js";
import { secondStepRoutes } from "./second-step.js";
import { SecurityPages } from "./security-pages.js";

/** `method` is that of a factor which the change has just shown to work. */
type Outcome = { method?: string; recoveryCodes?: string[] };
type Change = (form: Params, member: Member, c: Context) => Promise<Outcome> | Promise<void>;

export function factorRoutes(app: Hono, parts: FactorPageParts): void {
  const { core, view, factors } = parts;
  const { passkeys, codes } = factors;
  passkeyLoginRoute(app, parts);
  secondStepRoutes(app, parts);

  function onPage(below: string, show: (pages: SecurityPages, c: Context) => Promise<Response>): void {
    app.get(
      factorPaths.security + below,
      forMember(parts, (c, member) => show(new SecurityPages(parts, c, member), c)),
    );
  }

  function onForm(name: string, change: Change): void {
    async function submit(c: Context, member: Member): Promise<Response> {
      const form = await core.http.csrf.readForm(c);
      const pages = new SecurityPages(parts, c, member);
      try {
        const { method, recoveryCodes } = (await change(form, member, c)) ?? {};
        if (method && !passedSecondFactor(member.session.amr)) await stepUp(c, parts, member.session, method);
        return pages.finished(recoveryCodes);
      } catch (error) {
        if (name === "app") return pages.appSetUp(form.text("offer"), rejected(error));
        if (error instanceof InputError) return pages.overview({ state: rejected(error), status: 400 });
        return pages.overview({ refusal: refused(c, parts, error), status: 400 });
      }
    }
    app.post(`${factorPaths.security}/${name}`, forMember(parts, submit));
    // After a form this is the address in the browser, and people open it again.
    onPage(`/${name}`, async (pages, c) => (name === "app" ? pages.appSetUp() : view.redirect(c, pages.route())));
  }

  onPage("", (pages) => pages.overview());
  onForm("passkey", (form, { caller }, c) => passkeys.add(caller, form.text("name"), ceremonyOf(c, parts, form)));
  onForm("passkey-name", (form, { caller }) => passkeys.rename(caller, form.text("id"), form.text("name")));
  onForm("passkey-removal", (form, { caller }) => passkeys.remove(caller, form.text("id")));
  onForm("app", async (form, { caller }) => ({
    method: "otp",
    recoveryCodes: await codes.enrol(caller, form.text("offer"), form.text("code")),
  }));
  onForm("app-removal", (_, { caller }) => codes.remove(caller));
  onForm("recovery-codes", async (_, { caller }) => ({ recoveryCodes: await factors.renewRecoveryCodes(caller) }));
}
