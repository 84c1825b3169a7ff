import type { AppAccess } from "../../clients/access.js";
import type { Scope } from "../../clients/scopes.js";
import { catalog } from "../../config/language.js";
import { Card, Time } from "../components/content.js";
import { type Html, useTexts } from "../components/context.js";
import { Button, Form } from "../components/form.js";
import { ScopeList } from "../components/scope-list.js";

const texts = catalog({
  en: {
    title: "Apps with access",
    lead: "An app whose access you withdraw loses its tokens, and has to ask again.",
    none: "No app has access to your account.",
    since: "Since",
    lastUsed: "last used",
    may: "What it may do",
    withdraw: "Withdraw access",
  },
  de: {
    title: "Apps mit Zugriff",
    lead: "Entziehst du einer App den Zugriff, verliert sie ihre Tokens und muss neu fragen.",
    none: "Keine App hat Zugriff auf dein Konto.",
    since: "Seit",
    lastUsed: "zuletzt genutzt",
    may: "Was sie darf",
    withdraw: "Zugriff entziehen",
  },
});

export function AppsCard({ apps, scopes }: { apps: readonly AppAccess[]; scopes: readonly Scope[] }): Html {
  const t = useTexts(texts);
  const described = (name: string): { name: string; description?: string } =>
    scopes.find((scope) => scope.name === name && !scope.standard) ?? { name };
  return (
    <Card id="apps" title={t.title} lead={t.lead}>
      {apps.length === 0 ? (
        <p class="empty">{t.none}</p>
      ) : (
        <ul class="rows">
          {apps.map(({ client, scopes, since, usedAt }) => (
            <li>
              <div>
                <h3>{client.name}</h3>
                <p class="muted small">
                  {t.since} <Time at={since} precision="day" />
                  {usedAt && (
                    <>
                      , {t.lastUsed} <Time at={usedAt} />
                    </>
                  )}
                </p>
                <details class="small">
                  <summary>{t.may}</summary>
                  <ScopeList scopes={scopes.map(described)} />
                </details>
              </div>
              <Form action="/account/withdraw" hidden={{ client: client.identifier }}>
                <Button variant="danger" small label={`${t.withdraw}: ${client.name}`}>
                  {t.withdraw}
                </Button>
              </Form>
            </li>
          ))}
        </ul>
      )}
    </Card>
  );
}
