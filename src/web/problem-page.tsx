import type { Context } from "hono";
import { catalog } from "../config/language.js";
import type { Problem } from "../oauth/pages.js";
import { Facts } from "./components/content.js";
import { Actions, ButtonLink, HomeButton } from "./components/form.js";
import type { View } from "./view.js";

const texts = catalog({
  en: {
    titles: { 403: "No access", 404: "Page not found", 429: "Too many attempts", 503: "Back in a moment" } as Titles,
    refused: "That did not work",
    broken: "Something went wrong",
    detail: "Error",
    reference: "Reference",
    passOn: "If you ask for help, give this reference. With it, an administrator can see the exact cause.",
    retry: "Try again",
    home: "Go to the start page",
  },
  de: {
    titles: { 403: "Kein Zugriff", 404: "Seite nicht gefunden", 429: "Zu viele Versuche", 503: "Gleich wieder da" },
    refused: "Das hat nicht geklappt",
    broken: "Etwas ist schiefgegangen",
    detail: "Fehler",
    reference: "Referenz",
    passOn: "Wenn du um Hilfe bittest, nenne diese Referenz. Damit sieht die Administration die genaue Ursache.",
    retry: "Erneut versuchen",
    home: "Zur Startseite",
  },
});

type Titles = Record<number, string>;

/** The one page for every refusal and fault. */
export function problemPage(view: View, c: Context, problem: Problem): Response {
  const { status, message, detail, reference, retry } = problem;
  view.prefer(c, problem.uiLocales);
  const t = view.texts(c, texts);
  const body = (
    <>
      <p>{view.texts(c, message)}</p>
      {(detail || reference) && (
        <div class="notice small">
          <Facts
            facts={[
              [t.detail, detail && <span lang="en">{detail}</span>],
              [t.reference, reference && <code class="reference">{reference}</code>],
            ]}
          />
        </div>
      )}
      {reference && <p class="muted small">{t.passOn}</p>}
      <Actions>
        {retry && (
          <ButtonLink to={retry} variant="primary">
            {t.retry}
          </ButtonLink>
        )}
        <HomeButton>{t.home}</HomeButton>
      </Actions>
    </>
  );
  return view.render(c, { title: t.titles[status] ?? (status >= 500 ? t.broken : t.refused), body }, status);
}
