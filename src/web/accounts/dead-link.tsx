import type { Context } from "hono";
import { DeadLinkError } from "../../accounts/link-tokens.js";
import { catalog } from "../../config/language.js";
import type { LinkPurpose } from "../../store/links.js";
import { ButtonLink } from "../components/form.js";
import type { PageParts } from "./parts.js";
import { RefusalNotice } from "./refusal.js";

const texts = catalog({
  en: { title: "This link does not work", signIn: "Sign in", newLink: "Ask for a new link", account: "Your account" },
  de: { title: "Dieser Link ist ungültig", signIn: "Anmelden", newLink: "Neuen Link anfordern", account: "Dein Konto" },
});

/** For each kind of link: what its holder is told, where they can go on, and what an administrator can do. */
const advice = {
  setup: {
    message: {
      en: "Set-up works once, with the link that the server printed when it started. If there is no administrator yet, restart the server for a new link.",
      de: "Die Einrichtung funktioniert einmal, mit dem Link, den der Server beim Start ausgegeben hat. Gibt es noch kein Administrationskonto, starte den Server für einen neuen Link neu.",
    },
    onward: ["/login", "signIn"],
    mend: "Restart the server for a new link, or run: portico user add --admin",
  },
  invitation: {
    message: {
      en: "The invitation has been used, has expired or is incomplete. If you have chosen a password, sign in. Otherwise ask for a new invitation.",
      de: "Die Einladung wurde schon verwendet, ist abgelaufen oder unvollständig. Hast du ein Passwort gewählt, melde dich an. Bitte sonst um eine neue Einladung.",
    },
    onward: ["/login", "signIn"],
    mend: "Invite the user again.",
  },
  reset: {
    message: {
      en: "The link has been used, has expired or is incomplete.",
      de: "Der Link wurde schon verwendet, ist abgelaufen oder unvollständig.",
    },
    onward: ["/password/forgot", "newLink"],
    mend: "The user asks for a new link, or an administrator issues one.",
  },
  email: {
    message: {
      en: "The link has been used, has expired or is for another account than the one you are signed in to.",
      de: "Der Link wurde schon verwendet, ist abgelaufen oder gehört zu einem anderen als dem angemeldeten Konto.",
    },
    onward: ["/account", "account"],
    mend: "The user signs in to their own account, and enters the new address again.",
  },
} as const satisfies Record<LinkPurpose, object>;

function deadLinkPage(
  c: Context,
  { core, view }: PageParts,
  { purpose, message: cause, sub }: DeadLinkError,
): Response {
  const t = view.texts(c, texts);
  const { message, onward, mend } = advice[purpose];
  const summary = `The ${purpose} link was refused`;
  const address = core.http.addressOf(c);
  const reference = core.activity.refusal({ action: "invalid_link", summary, cause, mend, sub, address });
  const body = (
    <>
      <RefusalNotice message={message} reference={reference} />
      <ButtonLink to={onward[0]} variant="primary">
        {t[onward[1]]}
      </ButtonLink>
    </>
  );
  return view.render(c, { title: t.title, body }, purpose === "setup" ? 403 : 400);
}

/** Wraps the handler of a page that a link opens. */
export function linkPage<Rest extends unknown[]>(
  parts: PageParts,
  handle: (c: Context, ...rest: Rest) => Promise<Response>,
): (c: Context, ...rest: Rest) => Promise<Response> {
  return (c, ...rest) =>
    handle(c, ...rest).catch((error: unknown) => {
      if (error instanceof DeadLinkError) return deadLinkPage(c, parts, error);
      throw error;
    });
}
