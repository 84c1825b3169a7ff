import type { Child } from "hono/jsx";
import type { Region } from "../../accounts/regions.js";
import { catalog } from "../../config/language.js";
import type { Params } from "../../http/params.js";
import { Badge } from "../../web/components/content.js";
import { type Html, type Query, useTexts } from "../../web/components/context.js";
import { Choices, Field } from "../../web/components/fields.js";
import { Button, ButtonLink, Form, useField } from "../../web/components/form.js";
import { routeWith } from "../../web/view.js";
import { words } from "./frame.js";

const texts = catalog({
  en: { ids: "Region ids, separated by commas.", gone: (id: string) => `Region ${id} (does not exist)` },
  de: { ids: "Regions-IDs, durch Kommas getrennt.", gone: (id) => `Region ${id} (gibt es nicht)` },
});

const MOST_REGION_BOXES = 30;

export function ActiveBadge({ active }: { active: boolean }): Html {
  const t = useTexts(words);
  return active ? <Badge tone="success">{t.active}</Badge> : <Badge tone="warning">{t.inactive}</Badge>;
}

interface PostButtonProps {
  action: string;
  hidden?: Record<string, string>;
  label?: string;
  children?: Child;
}

/** A form that is nothing but its button. */
export function PostButton({ action, hidden, label, children }: PostButtonProps): Html {
  return (
    <Form action={action} hidden={hidden}>
      <Button variant="secondary" small label={label}>
        {children}
      </Button>
    </Form>
  );
}

/** One line of a `rows` list: what can be done, what follows from it, and its buttons. */
export function ActionRow({ title, hint, children }: { title: Child; hint?: Child; children?: Child }): Html {
  return (
    <li>
      <div>
        <strong>{title}</strong>
        {hint && <p class="muted small">{hint}</p>}
      </div>
      <div class="actions">{children}</div>
    </li>
  );
}

interface PagerProps {
  route: string;
  /** The filters, which every page keeps. */
  query?: Query;
  after: string | undefined;
  next: string | number | null | undefined;
}

/** Pages follow a cursor and have no numbers: counting would take as long as the list is. */
export function Pager({ route, query, after, next }: PagerProps): Html | null {
  const t = useTexts(words);
  if (!after && !next) return null;
  return (
    <nav class="actions" aria-label={t.pages}>
      {after && <ButtonLink to={routeWith(route, query)}>{t.firstPage}</ButtonLink>}
      {next && <ButtonLink to={routeWith(route, { ...query, after: next })}>{t.nextPage}</ButtonLink>}
    </nav>
  );
}

/** Checkboxes for a few regions, and a field of ids for many or for those of a host. */
export function RegionsField(props: { name: string; label: string; hint?: string; regions: readonly Region[] }): Html {
  const { regions, ...field } = props;
  const t = useTexts(texts);
  const { value } = useField(field.name);
  if (regions.length === 0 || regions.length > MOST_REGION_BOXES) {
    return <Field {...field} hint={`${t.ids} ${field.hint ?? ""}`} optional />;
  }
  const choices = regions.map(({ id, name }) => ({ value: String(id), label: name }));
  // A deleted region keeps its tick: dropping it on the next save could open a client to everyone.
  const gone = (Array.isArray(value) ? value : []).filter((id) => !choices.some((choice) => choice.value === id));
  const all = [...choices, ...gone.map((id) => ({ value: id, label: t.gone(id) }))];
  return <Choices type="checkbox" {...field} choices={all} />;
}

/** What a `RegionsField` holds, as it was typed. */
export function typedRegions(form: Params, name: string): string[] {
  return form.all(name).flatMap((value) => value.split(/[\s,;]+/).filter(Boolean));
}

/** Unlike `Number`, it reads neither "" nor "1e3". The services refuse what is no region's id. */
export function regionId(typed: string): number {
  return /^\d{1,15}$/.test(typed) ? Number(typed) : -1;
}
