import type { BuiltInAccounts } from "../../../accounts/built-in.js";
import type { Member, Region } from "../../../accounts/regions.js";
import type { Client } from "../../../clients/client.js";
import type { Core } from "../../../core.js";
import { Badge, Card, type Column, Facts, Link, Table } from "../../../web/components/content.js";
import { type Html, useTexts } from "../../../web/components/context.js";
import { Field, Select } from "../../../web/components/fields.js";
import { Actions, Button, ButtonLink, Form, type FormState, rejected } from "../../../web/components/form.js";
import { Pager, regionId } from "../controls.js";
import { sections, words } from "../frame.js";
import { clientPath, regionPath, userPath } from "../paths.js";
import type { Routes } from "../routes.js";
import type { Visit } from "../visit.js";
import { changeMembership, MembershipButtons } from "./membership.js";
import { regionTexts } from "./texts.js";

const REGION = `${sections.regions}/:id`;

function Members({ region, members, state }: { region: Region; members: Member[]; state?: FormState }): Html {
  const t = useTexts(regionTexts);
  const action = regionPath(region.id, "members");
  const columns: Column<Member>[] = [
    { title: t.member, cell: ({ sub, username }) => <Link to={userPath(sub)}>{username}</Link> },
    { title: t.role, cell: ({ ambassador }) => (ambassador ? <Badge tone="success">{t.ambassador}</Badge> : t.member) },
    {
      title: useTexts(words).actions,
      actions: true,
      cell: ({ username, ambassador }) => (
        <MembershipButtons action={action} hidden={{ user: username }} of={username} ambassador={ambassador} />
      ),
    },
  ];
  const roles = (["member", "ambassador"] as const).map((value) => ({ value, label: t[value] }));
  return (
    <>
      <Form action={action} class="filters" state={state}>
        <Field name="user" label={t.user} autocomplete="off" required />
        <Select name="role" label={t.role} choices={roles} />
        <Button>{t.add}</Button>
      </Form>
      <Table caption={t.members} columns={columns} rows={members} empty={t.noMembers} />
    </>
  );
}

function Settings({ region, clients, state }: { region: Region; clients: Client[]; state?: FormState }): Html {
  const [t, w] = [useTexts(regionTexts), useTexts(words)];
  const requiring = clients
    .filter(({ requiredRegions }) => requiredRegions.includes(region.id))
    .map(({ identifier, name }, index) => [index > 0 && ", ", <Link to={clientPath(identifier)}>{name}</Link>]);
  return (
    <Card title={t.settings}>
      <Facts
        facts={[
          [t.id, <code>{region.id}</code>],
          [t.requiredBy, requiring.length > 0 && requiring],
        ]}
      />
      <Form action={regionPath(region.id)} state={state ?? { values: { name: region.name } }}>
        <Field name="name" label={w.name} hint={t.renameHint} autocomplete="off" required />
        <Actions>
          <Button>{w.save}</Button>
          <ButtonLink to={regionPath(region.id, "delete")} variant="danger">
            {t.removeRegion}
          </ButtonLink>
        </Actions>
      </Form>
    </Card>
  );
}

export function editRegionPages(routes: Routes, { regions, users }: BuiltInAccounts, { clients }: Core): void {
  const regionOf = (visit: Visit): Promise<Region> => regions.get(regionId(visit.param("id")));

  async function show(visit: Visit, region: Region, forms: { add?: FormState; rename?: FormState }): Promise<Response> {
    const after = visit.query("after");
    const { members, next } = await regions.members(region.id, { after });
    const body = (
      <>
        <Card title={visit.texts(regionTexts).members}>
          <Members region={region} members={members} state={forms.add} />
          <Pager route={regionPath(region.id)} after={after} next={next} />
        </Card>
        <Settings region={region} clients={await clients.list()} state={forms.rename} />
      </>
    );
    const back = { to: sections.regions, label: visit.texts(words).regions };
    return visit.show({ title: region.name, back, body }, forms.add ?? forms.rename);
  }

  routes.get(`${REGION}/edit`, async (visit) => show(visit, await regionOf(visit), {}));

  routes.post(`${REGION}/edit`, async (visit, form) => {
    const region = await regionOf(visit);
    try {
      await regions.rename(visit.actor, region.id, form.text("name"));
      return visit.done(regionPath(region.id), "saved");
    } catch (error) {
      return show(visit, region, { rename: rejected(error, { name: form.text("name") }) });
    }
  });

  routes.post(`${REGION}/members`, async (visit, form) => {
    const region = await regionOf(visit);
    try {
      const { sub } = await users.named(form.text("user"));
      await changeMembership(regions, visit.actor, { id: region.id, sub }, form);
      return visit.done(regionPath(region.id), "saved");
    } catch (error) {
      return show(visit, region, { add: rejected(error, { user: form.text("user"), role: form.text("role") }) });
    }
  });

  routes.ask(`${REGION}/delete`, async (visit) => {
    const t = visit.texts(regionTexts);
    const { id, name } = await regionOf(visit);
    return {
      title: t.removeQuestion(name),
      consequence: t.removeConsequence,
      button: t.removeRegion,
      back: regionPath(id),
      async carryOut() {
        await regions.remove(visit.actor, id);
        return visit.done(sections.regions, "deleted");
      },
    };
  });
}
