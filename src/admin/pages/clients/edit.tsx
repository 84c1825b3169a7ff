import { type Client, hasSecret } from "../../../clients/client.js";
import type { Core } from "../../../core.js";
import { Card, Time } from "../../../web/components/content.js";
import { type Html, useTexts } from "../../../web/components/context.js";
import { Select } from "../../../web/components/fields.js";
import { Actions, Button, ButtonLink, Form, type FormState, rejected } from "../../../web/components/form.js";
import { routeWith } from "../../../web/view.js";
import { ActionRow, ActiveBadge, PostButton } from "../controls.js";
import { sections, words } from "../frame.js";
import { clientPath } from "../paths.js";
import type { Routes } from "../routes.js";
import { basedOn, refuseStale, StaleForm } from "../stale-form.js";
import type { Visit } from "../visit.js";
import { Connection, showCredentials } from "./credentials.js";
import { ClientFields, clientChoices } from "./fields.js";
import { clientTexts } from "./texts.js";
import { clientInput, storedValues, typedValues } from "./values.js";

const CLIENT = `${sections.clients}/:identifier`;

function Upkeep({ client, oldSecretUntil }: { client: Client; oldSecretUntil: number | undefined }): Html {
  const [t, w] = [useTexts(clientTexts), useTexts(words)];
  const { identifier, active } = client;
  const toggle = active ? w.deactivate : w.activate;
  const overlap = oldSecretUntil && [`${t.oldWorksUntil} `, <Time at={oldSecretUntil} />];
  return (
    <Card title={hasSecret(client) ? t.upkeep : w.status}>
      <ul class="rows">
        {hasSecret(client) && (
          <ActionRow title={t.secret} hint={overlap || t.rotateHint}>
            <ButtonLink to={clientPath(identifier, "rotate-secret")} small>
              {t.rotate}
            </ButtonLink>
          </ActionRow>
        )}
        <ActionRow title={toggle} hint={active ? t.deactivateHint : t.activateHint}>
          <PostButton action={clientPath(identifier, active ? "deactivate" : "activate")}>{toggle}</PostButton>
        </ActionRow>
        <ActionRow title={w.remove} hint={t.removeHint}>
          <ButtonLink to={clientPath(identifier, "delete")} variant="danger" small>
            {w.remove}
          </ButtonLink>
        </ActionRow>
      </ul>
    </Card>
  );
}

export function editClientPages(routes: Routes, core: Core): void {
  const { clients } = core;
  const { issuer } = core.settings;
  const clientOf = (visit: Visit): Promise<Client> => clients.get(visit.param("identifier"));

  async function show(visit: Visit, client: Client, state: FormState): Promise<Response> {
    const [t, w] = [visit.texts(clientTexts), visit.texts(words)];
    const { identifier } = client;
    const until = (await clients.secretsOf(identifier)).previousSecretExpiresAt ?? 0;
    const actions = (["preview", "activity"] as const).map((section) => (
      <ButtonLink to={routeWith(sections[section], { client: identifier })} small>
        {w[section]}
      </ButtonLink>
    ));
    const body = (
      <>
        <Card title={t.settings}>
          <Form action={clientPath(identifier)} state={state} hidden={basedOn(storedValues(client))}>
            <ClientFields {...(await clientChoices(core))} isNew={false} />
            <Actions>
              <Button>{w.save}</Button>
            </Actions>
          </Form>
        </Card>
        <Connection client={client} issuer={issuer} />
        <Upkeep client={client} oldSecretUntil={until > core.clock() ? until : undefined} />
      </>
    );
    const lead = [<code>{identifier}</code>, " ", <ActiveBadge active={client.active} />];
    const back = { to: sections.clients, label: w.clients };
    return visit.show({ title: client.name, lead, back, actions, body }, state);
  }

  routes.get(`${CLIENT}/edit`, async (visit) => {
    const client = await clientOf(visit);
    return show(visit, client, { values: storedValues(client) });
  });

  routes.post(`${CLIENT}/edit`, async (visit, form) => {
    let client = await clientOf(visit);
    const check = (current: Client): void => {
      client = current;
      refuseStale(form, typedValues(form), storedValues(client));
    };
    try {
      // Here too, or a mistake would bring the form back with its old values, based on the new record.
      check(client);
      const saved = await clients.update(visit.actor, client.identifier, clientInput(form), check);
      if (!saved.secret) return visit.done(clientPath(client.identifier), "saved");
      return showCredentials(visit, visit.texts(clientTexts).newSecret(saved.client.name), { ...saved, issuer });
    } catch (error) {
      return show(visit, client, rejected(error, error instanceof StaleForm ? error.values : typedValues(form)));
    }
  });

  // Not part of the settings form, so that saving an old tab cannot bring a client back.
  for (const [verb, active] of Object.entries({ activate: true, deactivate: false })) {
    routes.post(`${CLIENT}/${verb}`, async (visit) => {
      const { identifier } = await clientOf(visit);
      await clients.update(visit.actor, identifier, { active });
      return visit.done(clientPath(identifier), "saved");
    });
  }

  routes.ask(`${CLIENT}/rotate-secret`, async (visit) => {
    const t = visit.texts(clientTexts);
    const { identifier, name } = await clientOf(visit);
    const choices = Object.entries(t.keepOldChoices).map(([value, label]) => ({ value, label }));
    return {
      title: t.rotateQuestion(name),
      consequence: t.rotateConsequence,
      fields: <Select name="keepOldSeconds" label={t.keepOld} choices={choices} />,
      button: t.rotate,
      back: clientPath(identifier),
      async carryOut(form) {
        const keepOldSeconds = Number(form.text("keepOldSeconds"));
        const saved = await clients.rotateSecret(visit.actor, identifier, { keepOldSeconds });
        return showCredentials(visit, t.newSecret(name), { ...saved, issuer });
      },
    };
  });

  routes.ask(`${CLIENT}/delete`, async (visit) => {
    const t = visit.texts(clientTexts);
    const { identifier, name } = await clientOf(visit);
    return {
      title: t.removeQuestion(name),
      consequence: t.removeHint,
      button: visit.texts(words).remove,
      back: clientPath(identifier),
      async carryOut() {
        await clients.remove(visit.actor, identifier);
        return visit.done(sections.clients, "deleted");
      },
    };
  });
}
