import type { Child } from "hono/jsx";
import { catalog } from "../../config/language.js";
import { type Html, type Query, usePage, useTexts } from "./context.js";

const texts = catalog({
  en: { copy: "Copy", copied: "Copied", locale: "en-GB" },
  de: { copy: "Kopieren", copied: "Kopiert", locale: "de-DE" },
});

export type Tone = "neutral" | "success" | "warning" | "error";

/** A message that stands out. Wrap mixed text and links in a `<p>`. */
export function Notice({ tone = "neutral", children }: { tone?: Tone; children?: Child }): Html {
  return (
    <div class={`notice ${tone}`} role={tone === "error" ? "alert" : "status"}>
      {children}
    </div>
  );
}

export function Badge({ tone = "neutral", children }: { tone?: Tone; children?: Child }): Html {
  return <span class={`badge ${tone}`}>{children}</span>;
}

/** A link to a route. */
export function Link({ to, query, children }: { to: string; query?: Query; children?: Child }): Html {
  return <a href={usePage().path(to, query)}>{children}</a>;
}

/** A part of a wide page, under its own heading. */
export function Card(props: { title?: string; lead?: Child; id?: string; children?: Child }): Html {
  return (
    <section class="card" id={props.id}>
      {props.title && (
        <div class="heading">
          <div>
            <h2>{props.title}</h2>
            {props.lead && <p class="muted">{props.lead}</p>}
          </div>
        </div>
      )}
      {props.children}
    </section>
  );
}

/** Names and their values. Those without a value are left out. */
export function Facts({ facts }: { facts: readonly (readonly [name: string, value: Child])[] }): Html {
  const known = facts.filter(([, value]) => value || value === 0);
  return (
    <dl class="facts">
      {known.map(([name, value]) => (
        <>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </>
      ))}
    </dl>
  );
}

export interface Column<Row> {
  title: string;
  cell: (row: Row) => Child;
  /** For a column of buttons: only screen readers get its title. */
  actions?: boolean;
}

interface TableProps<Row> {
  /** The table's name, for screen readers. */
  caption: string;
  columns: readonly Column<Row>[];
  rows: readonly Row[];
  /** Stands in for a table with no rows. */
  empty?: Child;
}

export function Table<Row>({ caption, columns, rows, empty }: TableProps<Row>): Html {
  if (rows.length === 0) return <p class="empty">{empty}</p>;
  return (
    <div class="table">
      <table>
        <caption class="visually-hidden">{caption}</caption>
        <thead>
          <tr>
            {columns.map(({ title, actions }) => (
              <th scope="col">{actions ? <span class="visually-hidden">{title}</span> : title}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr>
              {columns.map(({ title, cell, actions }) => (
                <td data-label={actions ? undefined : title}>{cell(row)}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

/** A file of assets/, as a module: it runs once, after the page is parsed, however often it is named. */
export function Script({ name }: { name: string }): Html {
  return <script type="module" src={usePage().asset(name)} />;
}

/** A value with a copy button. `label` says what it is, and `block` keeps its lines. */
export function Copyable({ value, label, block }: { value: string; label: string; block?: boolean }): Html {
  const t = useTexts(texts);
  return (
    <div class="copyable">
      {block ? <pre>{value}</pre> : <code>{value}</code>}
      <button type="button" class="button small" data-copied={t.copied} hidden>
        <span aria-live="polite">{t.copy}</span>
        <span class="visually-hidden">: {label}</span>
      </button>
      <Script name="copy.js" />
    </div>
  );
}

/** A moment, in UTC: the server does not know the reader's time zone. */
export function Time({ at, precision = "minute" }: { at: number; precision?: "day" | "minute" | "second" }): Html {
  const { locale } = useTexts(texts);
  const date = new Date(at);
  const day = date.toLocaleDateString(locale, { day: "numeric", month: "short", year: "numeric", timeZone: "UTC" });
  const iso = date.toISOString();
  const clock = precision === "day" ? "" : `, ${iso.slice(11, precision === "second" ? 19 : 16)} UTC`;
  return <time datetime={iso}>{day + clock}</time>;
}
