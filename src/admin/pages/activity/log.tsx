import * as z from "zod";
import { DAY } from "../../../config/clock.js";
import { parseInput, ruled } from "../../../config/input.js";
import type { Core } from "../../../core.js";
import { type EventFilter, eventCategories } from "../../../store/events.js";
import { type Html, useTexts } from "../../../web/components/context.js";
import { Field, Select } from "../../../web/components/fields.js";
import { Button, ButtonLink, Fold, Form } from "../../../web/components/form.js";
import { Pager } from "../controls.js";
import { sections, words } from "../frame.js";
import { accountNamed } from "../people.js";
import type { Routes } from "../routes.js";
import { Entries, namesIn } from "./entries.js";
import { LookUp } from "./explanation.js";
import { activityTexts } from "./texts.js";

const PAGE_SIZE = 50;

const rareFilters = ["actor", "address", "action", "from", "until"] as const;
const filterNames = ["category", "user", "client", ...rareFilters] as const;
type Typed = Partial<Record<(typeof filterNames)[number], string>>;

const day = ruled(z.string(), (text) =>
  z.iso.date().safeParse(text).success
    ? undefined
    : { en: "Write a date as 2026-03-31", de: "Bitte ein Datum als 2026-03-31 schreiben" },
).transform((text) => Date.parse(text));

const bounds = z
  .object({
    category: z.enum(eventCategories),
    from: day,
    until: day.transform((start) => start + DAY),
    before: z.coerce.number().int().min(0),
  })
  .partial();

async function filterOf(core: Core, typed: Typed, before: string | undefined): Promise<EventFilter> {
  // A name that fits no account may be the sub of a deleted one.
  const subOf = async (name?: string): Promise<string | undefined> =>
    name && ((await accountNamed(core, name))?.sub ?? name);
  const { user, actor, client, address, action } = typed;
  const people = { sub: await subOf(user), actor: await subOf(actor) };
  return { ...parseInput(bounds, { ...typed, before }), ...people, clientId: client, address, action };
}

function Filters({ typed, clients }: { typed: Typed; clients: ReadonlySet<string> }): Html {
  const t = useTexts(activityTexts);
  const any = { value: "", label: t.all };
  const categories = eventCategories.map((value) => ({ value, label: t.categories[value] }));
  const identifiers = [...new Set(typed.client ? [...clients, typed.client] : clients)];
  return (
    <Form action={sections.activity} method="get" state={{ values: typed }}>
      <div class="filters">
        <Select name="category" label={t.category} choices={[any, ...categories]} />
        <Field name="user" label={t.user} autocomplete="off" />
        <Select
          name="client"
          label={t.client}
          choices={[any, ...identifiers.map((value) => ({ value, label: value }))]}
        />
        <Button variant="secondary">{t.filter}</Button>
        {Object.values(typed).some(Boolean) && <ButtonLink to={sections.activity}>{t.clear}</ButtonLink>}
      </div>
      <Fold summary={t.more} open={rareFilters.some((name) => typed[name])}>
        <div class="filters">
          {rareFilters.map((name) => (
            <Field name={name} label={t[name]} type={name === "from" || name === "until" ? "date" : "text"} />
          ))}
        </div>
      </Fold>
    </Form>
  );
}

export function activityPage(routes: Routes, core: Core): void {
  routes.get(sections.activity, async (visit) => {
    const [t, w] = [visit.texts(activityTexts), visit.texts(words)];
    const typed: Typed = Object.fromEntries(filterNames.map((name) => [name, visit.query(name)]));
    const after = visit.query("after");
    const found = await core.activity.list(await filterOf(core, typed, after), PAGE_SIZE + 1);
    const entries = found.slice(0, PAGE_SIZE);
    const names = await namesIn(core, entries);
    const body = (
      <>
        <LookUp />
        <Filters typed={typed} clients={names.clients} />
        <Entries caption={w.activity} entries={entries} names={names} empty={t.none} />
        <Pager route={sections.activity} query={typed} after={after} next={found[PAGE_SIZE] && entries.at(-1)?.id} />
      </>
    );
    return visit.show({ title: w.activity, lead: t.lead(core.settings.activityMaxAgeDays), body });
  });
}
