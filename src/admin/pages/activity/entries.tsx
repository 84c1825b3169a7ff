import type { Core } from "../../../core.js";
import type { EventCategory, EventRow } from "../../../store/events.js";
import { Badge, type Column, Link, Table, type Tone } from "../../../web/components/content.js";
import { type Html, useTexts } from "../../../web/components/context.js";
import { sections } from "../frame.js";
import { clientPath, userPath } from "../paths.js";
import { activityTexts } from "./texts.js";

export const EXPLAIN = `${sections.activity}/explain`;

/** The users and clients of some entries that still exist, and so have a page. */
export interface Names {
  users: ReadonlyMap<string, string>;
  clients: ReadonlySet<string>;
}

export async function namesIn({ builtIn, clients }: Core, entries: readonly EventRow[]): Promise<Names> {
  const subs = new Set(entries.flatMap(({ sub, actor }) => [sub ?? "", actor ?? ""]));
  const found = await Promise.all([...subs].map((sub) => builtIn?.users.find(sub)));
  return {
    users: new Map(found.flatMap((user) => (user ? [[user.sub, user.username]] : []))),
    clients: new Set((await clients.list()).map(({ identifier }) => identifier)),
  };
}

export function UserName({ sub, names }: { sub: string; names: Names }): Html {
  const username = names.users.get(sub);
  return username ? <Link to={userPath(sub)}>{username}</Link> : <span>{sub}</span>;
}

export function ClientName({ identifier, names }: { identifier: string; names: Names }): Html {
  return names.clients.has(identifier) ? (
    <Link to={clientPath(identifier)}>{identifier}</Link>
  ) : (
    <span>{identifier}</span>
  );
}

function toneOf({ category, action }: EventRow): Tone {
  const tones: Partial<Record<EventCategory, Tone>> = { refusal: "error", "sign-in": "success" };
  return category === "delivery" && !action.endsWith(".delivered") ? "warning" : (tones[category] ?? "neutral");
}

function When({ at }: EventRow): Html {
  const moment = new Date(at).toISOString();
  return (
    <time datetime={moment}>
      {moment.slice(11, 19)} <span class="muted small detail">{moment.slice(0, 10)}</span>
    </time>
  );
}

function What({ summary, cause, reference }: EventRow): Html {
  return (
    <div class="prose">
      <p lang="en">{summary}</p>
      {cause && cause !== summary && (
        <p class="muted small" lang="en">
          {cause}
        </p>
      )}
      {reference && (
        <p class="small">
          <Link to={EXPLAIN} query={{ reference }}>
            {useTexts(activityTexts).explain} {reference}
          </Link>
        </p>
      )}
    </div>
  );
}

function Who({ sub, actor, address, names }: EventRow & { names: Names }): Html {
  return (
    <>
      {sub && [<UserName sub={sub} names={names} />, " "]}
      {actor && actor !== sub && (
        <span class="detail">
          {useTexts(activityTexts).by} <UserName sub={actor} names={names} />{" "}
        </span>
      )}
      {address && <span class="muted small detail">{address}</span>}
    </>
  );
}

export function Entries(props: { caption: string; entries: readonly EventRow[]; names: Names; empty?: string }): Html {
  const { caption, entries, names, empty } = props;
  const t = useTexts(activityTexts);
  const columns: Column<EventRow>[] = [
    { title: t.when, cell: (entry) => <When {...entry} /> },
    { title: t.category, cell: (entry) => <Badge tone={toneOf(entry)}>{t.categories[entry.category]}</Badge> },
    { title: t.what, cell: (entry) => <What {...entry} /> },
    { title: t.who, cell: (entry) => <Who {...entry} names={names} /> },
    { title: t.client, cell: ({ clientId }) => clientId && <ClientName identifier={clientId} names={names} /> },
  ];
  return <Table caption={caption} columns={columns} rows={entries} empty={empty} />;
}
