import type { BuiltInAccounts } from "../../../accounts/built-in.js";
import type { Region } from "../../../accounts/regions.js";
import { Card, type Column, Link, Table } from "../../../web/components/content.js";
import { Field } from "../../../web/components/fields.js";
import { Actions, Button, Form, type FormState, rejected } from "../../../web/components/form.js";
import { regionId } from "../controls.js";
import { sections, words } from "../frame.js";
import { regionPath } from "../paths.js";
import type { Routes } from "../routes.js";
import type { Visit } from "../visit.js";
import { regionTexts } from "./texts.js";

export function regionListPage(routes: Routes, { regions }: BuiltInAccounts): void {
  async function show(visit: Visit, state?: FormState): Promise<Response> {
    const [t, w] = [visit.texts(regionTexts), visit.texts(words)];
    const columns: Column<Region & { members: number }>[] = [
      { title: w.name, cell: ({ id, name }) => <Link to={regionPath(id)}>{name}</Link> },
      { title: t.id, cell: ({ id }) => <code>{id}</code> },
      { title: t.members, cell: ({ members }) => members },
    ];
    const body = (
      <>
        <Table caption={w.regions} columns={columns} rows={await regions.list()} empty={t.none} />
        <Card title={t.newRegion}>
          <Form action={sections.regions} state={state}>
            <div class="grid">
              <Field name="name" label={w.name} autocomplete="off" required />
              <Field name="id" label={t.id} hint={t.idHint} inputmode="numeric" autocomplete="off" optional />
            </div>
            <Actions>
              <Button>{t.create}</Button>
            </Actions>
          </Form>
        </Card>
      </>
    );
    return visit.show({ title: w.regions, lead: t.lead, body }, state);
  }

  routes.get(sections.regions, (visit) => show(visit));

  routes.post(sections.regions, async (visit, form) => {
    const typed = { name: form.text("name"), id: form.text("id").trim() };
    try {
      const { id } = await regions.add(visit.actor, { ...typed, id: typed.id ? regionId(typed.id) : undefined });
      return visit.done(regionPath(id), "created");
    } catch (error) {
      return show(visit, rejected(error, typed));
    }
  });
}
