import type { Client } from "../../../clients/client.js";
import type { Core } from "../../../core.js";
import { type Column, Link, Table } from "../../../web/components/content.js";
import { ButtonLink } from "../../../web/components/form.js";
import { ActiveBadge } from "../controls.js";
import { sections, words } from "../frame.js";
import { clientPath } from "../paths.js";
import type { Routes } from "../routes.js";
import { clientTexts } from "./texts.js";

export function clientListPage(routes: Routes, core: Core): void {
  routes.get(sections.clients, async (visit) => {
    const [t, w] = [visit.texts(clientTexts), visit.texts(words)];
    const regionNames = new Map((await core.builtIn?.regions.all())?.map(({ id, name }) => [id, name]));
    const admitted = ({ requiredRegions }: Client): string =>
      requiredRegions.map((id) => regionNames.get(id) ?? `Region ${id}`).join(", ") || t.everyone;
    const columns: Column<Client>[] = [
      { title: w.name, cell: ({ identifier, name }) => <Link to={clientPath(identifier)}>{name}</Link> },
      { title: t.identifier, cell: ({ identifier }) => <code>{identifier}</code> },
      { title: t.type, cell: ({ confidential }) => (confidential ? t.confidential : t.public) },
      { title: t.openTo, cell: admitted },
      { title: w.status, cell: ({ active }) => <ActiveBadge active={active} /> },
    ];
    return visit.show({
      title: w.clients,
      lead: t.lead,
      actions: (
        <ButtonLink to={`${sections.clients}/new`} variant="primary">
          {t.create}
        </ButtonLink>
      ),
      body: <Table caption={w.clients} columns={columns} rows={await core.clients.list()} empty={t.none} />,
    });
  });
}
