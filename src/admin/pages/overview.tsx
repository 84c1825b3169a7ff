import { catalog } from "../../config/language.js";
import type { Core } from "../../core.js";
import { Card, Link, Notice, Time } from "../../web/components/content.js";
import { Actions, ButtonLink } from "../../web/components/form.js";
import { routeWith } from "../../web/view.js";
import { Entries, namesIn } from "./activity/entries.js";
import { LookUp } from "./activity/explanation.js";
import { clientTexts } from "./clients/texts.js";
import { sections } from "./frame.js";
import type { Routes } from "./routes.js";
import { userTexts } from "./users/texts.js";

const texts = catalog({
  en: {
    title: "Administration",
    noMail: "No mail server is set up (PORTICO_SMTP_URL), so members need you to reset a forgotten password.",
    waiting: (kind: string, count: number) =>
      `Deliveries (${kind}) that are being tried again: ${count}. The oldest is from`,
    why: "See why",
    refusals: "Latest refusals",
    noRefusals: "Nothing has been refused.",
    changes: "Latest changes",
    noChanges: "Nothing has been changed.",
    all: "Show all",
  },
  de: {
    title: "Administration",
    noMail: "Es ist kein Mailserver eingerichtet (PORTICO_SMTP_URL). Wer sein Passwort vergisst, braucht daher dich.",
    waiting: (kind, count) => `Zustellungen (${kind}), die erneut versucht werden: ${count}. Die älteste ist vom`,
    why: "Ursache ansehen",
    refusals: "Letzte Ablehnungen",
    noRefusals: "Es wurde nichts abgelehnt.",
    changes: "Letzte Änderungen",
    noChanges: "Es wurde nichts geändert.",
    all: "Alle anzeigen",
  },
});

const LATEST = 5;

export function overviewPage(routes: Routes, core: Core): void {
  routes.get(sections.overview, async (visit) => {
    const t = visit.texts(texts);
    const lists = [
      { category: "refusal", title: t.refusals, empty: t.noRefusals },
      { category: "admin", title: t.changes, empty: t.noChanges },
    ] as const;
    const latest = lists.map(async ({ category, title, empty }) => {
      const entries = await core.activity.list({ category }, LATEST);
      return (
        <Card title={title}>
          <Entries caption={title} entries={entries} names={await namesIn(core, entries)} empty={empty} />
          {entries.length === LATEST && (
            <Actions>
              <ButtonLink to={routeWith(sections.activity, { category })} small label={`${t.all}: ${title}`}>
                {t.all}
              </ButtonLink>
            </Actions>
          )}
        </Card>
      );
    });
    const [cards, overdue] = await Promise.all([Promise.all(latest), core.store.outbox.overdue()]);
    const actions = (
      <>
        {core.builtIn && <ButtonLink to={`${sections.users}/new`}>{visit.texts(userTexts).invite}</ButtonLink>}
        <ButtonLink to={`${sections.clients}/new`} variant="primary">
          {visit.texts(clientTexts).create}
        </ButtonLink>
      </>
    );
    const body = (
      <>
        {overdue.map(({ kind, count, since }) => (
          <Notice tone="warning">
            <p>
              {t.waiting(kind, count)} <Time at={since} />.{" "}
              <Link to={sections.activity} query={{ category: "delivery" }}>
                {t.why}
              </Link>
            </p>
          </Notice>
        ))}
        {core.builtIn?.mailer.available === false && <Notice>{t.noMail}</Notice>}
        <LookUp />
        {cards}
      </>
    );
    return visit.show({ title: t.title, lead: <code>{core.settings.issuer}</code>, actions, body });
  });
}
