import type { SessionDetails } from "../../accounts/sessions.js";
import { catalog } from "../../config/language.js";
import { Badge, Card, Time } from "../components/content.js";
import { type Html, useTexts } from "../components/context.js";
import { Actions, Button, Form } from "../components/form.js";
import { browserName } from "./browser-name.js";

const texts = catalog({
  en: {
    title: "Where you are signed in",
    lead: "If you do not recognise a browser, change your password.",
    unknown: "Unknown browser",
    own: "This browser",
    end: "End session",
    endOthers: "End all other sessions",
  },
  de: {
    title: "Wo du angemeldet bist",
    lead: "Wenn du einen Browser nicht kennst, ändere dein Passwort.",
    unknown: "Unbekannter Browser",
    own: "Dieser Browser",
    end: "Sitzung beenden",
    endOthers: "Alle anderen Sitzungen beenden",
  },
});

function SessionRow({ session, own }: { session: SessionDetails; own: boolean }): Html {
  const t = useTexts(texts);
  const name = browserName(session.userAgent) ?? t.unknown;
  return (
    <li>
      <div>
        <h3>{name}</h3>
        <p class="muted small">
          <Time at={session.authTime} /> · {session.address}
        </p>
      </div>
      {own ? (
        <Badge tone="success">{t.own}</Badge>
      ) : (
        <Form action="/account/sessions" hidden={{ sid: session.sid }}>
          <Button variant="secondary" small label={`${t.end}: ${name}, ${session.address}`}>
            {t.end}
          </Button>
        </Form>
      )}
    </li>
  );
}

export function SessionsCard({ sessions, ownSid }: { sessions: readonly SessionDetails[]; ownSid: string }): Html {
  const t = useTexts(texts);
  return (
    <Card id="sessions" title={t.title} lead={t.lead}>
      <ul class="rows">
        {sessions.map((session) => (
          <SessionRow session={session} own={session.sid === ownSid} />
        ))}
      </ul>
      {sessions.length > 2 && (
        <Form action="/account/sessions">
          <Actions>
            <Button variant="secondary">{t.endOthers}</Button>
          </Actions>
        </Form>
      )}
    </Card>
  );
}
