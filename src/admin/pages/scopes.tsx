import { isStandardScope, type Scope } from "../../clients/scopes.js";
import { catalog } from "../../config/language.js";
import type { Core } from "../../core.js";
import { Badge, Card, type Column, Table } from "../../web/components/content.js";
import { Field } from "../../web/components/fields.js";
import { Actions, Button, ButtonLink, Form, type FormState, rejected } from "../../web/components/form.js";
import { scopeWords } from "../../web/components/scope-list.js";
import { sections, words } from "./frame.js";
import type { Routes } from "./routes.js";
import type { Visit } from "./visit.js";

const texts = catalog({
  en: {
    lead: "What an app can ask for. Add scopes of your own for your APIs.",
    description: "Shown at consent",
    descriptionHint: 'It completes "The app would like to:", as in "Read your orders".',
    nameHint: "Such as orders:read.",
    standard: "Standard",
    newScope: "New scope",
    create: "Create the scope",
    edit: "Edit",
    removeQuestion: (name: string) => `Delete the scope ${name}?`,
    removeConsequence: "Every client loses it, and an app that still asks for it is refused.",
  },
  de: {
    lead: "Was eine App anfordern kann. Lege eigene Scopes für deine APIs an.",
    description: "Text bei der Zustimmung",
    descriptionHint: "Er ergänzt „Die App möchte:“, etwa „Deine Bestellungen lesen“.",
    nameHint: "Etwa orders:read.",
    standard: "Standard",
    newScope: "Neuer Scope",
    create: "Scope erstellen",
    edit: "Bearbeiten",
    removeQuestion: (name) => `Scope ${name} löschen?`,
    removeConsequence: "Jeder Client verliert ihn, und eine App, die ihn weiter anfordert, wird abgelehnt.",
  },
});

/** A scope's name may hold slashes, which proxies decode in a path, so it travels in the query. */
function scopePath(name: string, page: "edit" | "delete"): string {
  return `${sections.scopes}/${page}?name=${encodeURIComponent(name)}`;
}

export function scopePages(routes: Routes, { scopes }: Core): void {
  const scopeOf = (visit: Visit): Promise<Scope> => scopes.get(visit.query("name") ?? "");

  async function showList(visit: Visit, state?: FormState): Promise<Response> {
    const [t, w] = [visit.texts(texts), visit.texts(words)];
    const columns: Column<Scope>[] = [
      { title: w.name, cell: ({ name }) => <code>{name}</code> },
      {
        title: t.description,
        cell: ({ name, description }) => (isStandardScope(name) ? visit.texts(scopeWords)[name] : description),
      },
      {
        title: w.actions,
        actions: true,
        cell: ({ name, standard }) => (
          <Actions>
            {standard ? (
              <Badge>{t.standard}</Badge>
            ) : (
              <ButtonLink to={scopePath(name, "edit")} small label={`${t.edit}: ${name}`}>
                {t.edit}
              </ButtonLink>
            )}
          </Actions>
        ),
      },
    ];
    const body = (
      <>
        <Table caption={w.scopes} columns={columns} rows={await scopes.list()} />
        <Card title={t.newScope}>
          <Form action={sections.scopes} state={state}>
            <div class="grid">
              <Field name="name" label={w.name} hint={t.nameHint} look="mono" autocomplete="off" required />
              <Field name="description" label={t.description} hint={t.descriptionHint} autocomplete="off" />
            </div>
            <Actions>
              <Button>{t.create}</Button>
            </Actions>
          </Form>
        </Card>
      </>
    );
    return visit.show({ title: w.scopes, lead: t.lead, body }, state);
  }

  function showScope(visit: Visit, name: string, state: FormState): Response {
    const [t, w] = [visit.texts(texts), visit.texts(words)];
    const body = (
      <Card>
        <Form action={scopePath(name, "edit")} state={state}>
          <Field name="description" label={t.description} hint={t.descriptionHint} autocomplete="off" />
          <Actions>
            <Button>{w.save}</Button>
            <ButtonLink to={scopePath(name, "delete")} variant="danger">
              {w.remove}
            </ButtonLink>
          </Actions>
        </Form>
      </Card>
    );
    return visit.show({ title: name, back: { to: sections.scopes, label: w.scopes }, body }, state);
  }

  routes.get(sections.scopes, (visit) => showList(visit));

  routes.post(sections.scopes, async (visit, form) => {
    const input = { name: form.text("name"), description: form.get("description") };
    try {
      await scopes.add(visit.actor, input);
      return visit.done(sections.scopes, "created");
    } catch (error) {
      return showList(visit, rejected(error, input));
    }
  });

  routes.get(`${sections.scopes}/edit`, async (visit) => {
    const { name, description } = await scopeOf(visit);
    return showScope(visit, name, { values: { description } });
  });

  routes.post(`${sections.scopes}/edit`, async (visit, form) => {
    const input = { name: (await scopeOf(visit)).name, description: form.get("description") };
    try {
      await scopes.update(visit.actor, input);
      return visit.done(sections.scopes, "saved");
    } catch (error) {
      return showScope(visit, input.name, rejected(error, input));
    }
  });

  routes.ask(`${sections.scopes}/delete`, async (visit) => {
    const t = visit.texts(texts);
    const { name } = await scopeOf(visit);
    return {
      title: t.removeQuestion(name),
      consequence: t.removeConsequence,
      button: visit.texts(words).remove,
      back: sections.scopes,
      async carryOut() {
        await scopes.remove(visit.actor, name);
        return visit.done(sections.scopes, "deleted");
      },
    };
  });
}
