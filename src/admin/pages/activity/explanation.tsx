import { excerpt } from "../../../activity/wording.js";
import type { Core } from "../../../core.js";
import type { EventRow } from "../../../store/events.js";
import { Card, Facts, Notice, Time } from "../../../web/components/content.js";
import { type Html, useTexts } from "../../../web/components/context.js";
import { Field } from "../../../web/components/fields.js";
import { Actions, Button, ButtonLink, Form } from "../../../web/components/form.js";
import { routeWith } from "../../../web/view.js";
import { sections, words } from "../frame.js";
import type { Routes } from "../routes.js";
import { ClientName, Entries, EXPLAIN, type Names, namesIn, UserName } from "./entries.js";
import { activityTexts } from "./texts.js";

const CHANGES_SHOWN = 5;

export function LookUp({ typed }: { typed?: string }): Html {
  const t = useTexts(activityTexts);
  return (
    <Card title={t.lookUp} lead={t.lookUpLead}>
      <Form action={EXPLAIN} method="get" class="filters" state={{ values: { reference: typed } }}>
        <Field name="reference" label={t.reference} placeholder="7K2M-9QXD" look="mono" autocomplete="off" required />
        <Button>{t.explain}</Button>
      </Form>
    </Card>
  );
}

/** People paste a whole error message or address, in which other words can look like a reference. */
async function refusalIn({ activity }: Core, typed: string): Promise<EventRow | undefined> {
  const candidates = [...typed.matchAll(/(?=([0-9a-z]{4}-[0-9a-z]{4})(?![0-9a-z]))/gi)].map(([, found = ""]) => found);
  for (const candidate of [typed, ...candidates.slice(-20)]) {
    const entry = await activity.explain(candidate);
    if (entry) return entry;
  }
  return undefined;
}

/** What worked yesterday and fails today usually follows a change. */
async function changesBefore({ activity }: Core, { at, clientId, sub }: EventRow): Promise<EventRow[]> {
  const subjects = [...(clientId ? [{ clientId }] : []), ...(sub ? [{ sub }] : [])];
  const lists = subjects.map((subject) =>
    activity.list({ category: "admin", ...subject, until: at + 1 }, CHANGES_SHOWN),
  );
  const byId = new Map((await Promise.all(lists)).flat().map((entry) => [entry.id, entry]));
  return [...byId.values()].sort((a, b) => b.id - a.id).slice(0, CHANGES_SHOWN);
}

function Explanation({ entry, names }: { entry: EventRow; names: Names }): Html {
  const t = useTexts(activityTexts);
  const { at, action, summary, cause, mend, sub, clientId, address } = entry;
  const client = clientId ?? undefined;
  const user = sub && (names.users.get(sub) ?? sub);
  return (
    <Card>
      <div class="notice error">
        <h2>{t.cause}</h2>
        <p lang="en">{cause ?? summary}</p>
      </div>
      {mend && (
        <div class="notice success">
          <h2>{t.mend}</h2>
          <p lang="en">{mend}</p>
        </div>
      )}
      <Facts
        facts={[
          [t.told, <span lang="en">{summary}</span>],
          [t.error, <code>{action}</code>],
          [t.when, <Time at={at} precision="second" />],
          [t.client, clientId && <ClientName identifier={clientId} names={names} />],
          [t.user, sub && <UserName sub={sub} names={names} />],
          [t.address, address],
        ]}
      />
      <Actions>
        {user && client && <ButtonLink to={routeWith(sections.preview, { user, client })}>{t.check}</ButtonLink>}
        <ButtonLink to={routeWith(sections.activity, { category: "refusal", action, client })}>{t.similar}</ButtonLink>
      </Actions>
    </Card>
  );
}

export function explanationPage(routes: Routes, core: Core): void {
  routes.get(EXPLAIN, async (visit) => {
    const t = visit.texts(activityTexts);
    const typed = visit.query("reference");
    if (!typed) return visit.redirect(sections.activity);
    const back = { to: sections.activity, label: visit.texts(words).activity };
    const entry = await refusalIn(core, typed);
    if (!entry) {
      const body = (
        <>
          <Notice tone="warning">
            <strong>{t.unknown(excerpt(typed, 40))}</strong>
            <p>{t.unknownHint(core.settings.activityMaxAgeDays)}</p>
          </Notice>
          <LookUp typed={typed} />
        </>
      );
      return visit.show({ title: visit.texts(words).missing, back, body }, {}, 404);
    }
    const changes = await changesBefore(core, entry);
    const names = await namesIn(core, [entry, ...changes]);
    const body = (
      <>
        <Explanation entry={entry} names={names} />
        {changes.length > 0 && (
          <Card title={t.changes} lead={t.changesLead}>
            <Entries caption={t.changes} entries={changes} names={names} />
          </Card>
        )}
      </>
    );
    return visit.show({ title: t.refusal(entry.reference ?? ""), back, body });
  });
}
