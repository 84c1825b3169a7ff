import { clientDefaults } from "../../../clients/client.js";
import type { Problem } from "../../../config/errors.js";
import type { Core } from "../../../core.js";
import { listPresets, type Preset, presetClient, presetConfiguration } from "../../../presets/presets.js";
import { Card } from "../../../web/components/content.js";
import { Field } from "../../../web/components/fields.js";
import { Actions, Button, ButtonLink, Form, type FormState, rejected } from "../../../web/components/form.js";
import { routeWith } from "../../../web/view.js";
import { regionId, typedRegions } from "../controls.js";
import { sections, words } from "../frame.js";
import type { Routes } from "../routes.js";
import type { Visit } from "../visit.js";
import { showCredentials } from "./credentials.js";
import { ClientFields, clientChoices, NameFields, RequiredRegions } from "./fields.js";
import { clientTexts } from "./texts.js";
import { clientInput, storedValues, typedValues } from "./values.js";

const NEW = `${sections.clients}/new`;
const PRESET = `${sections.clients}/preset`;

/** A secret is not sent back. Unless the form says so, its next try would register a generated one. */
const secretNotKept: Problem = {
  field: "secret",
  message: {
    en: "The secret was not kept. Enter it again",
    de: "Das Secret wurde nicht behalten. Bitte erneut eingeben",
  },
};

export function newClientPages(routes: Routes, core: Core): void {
  const { issuer } = core.settings;

  async function showForm(visit: Visit, state: FormState): Promise<Response> {
    const t = visit.texts(clientTexts);
    const body = (
      <>
        <Card title={t.presets} lead={t.presetsLead}>
          <Actions>
            {listPresets().map(({ id, name }) => (
              <ButtonLink to={routeWith(PRESET, { preset: id })} small>
                {visit.texts(name)}
              </ButtonLink>
            ))}
          </Actions>
        </Card>
        <Card title={t.byHand}>
          <Form action={NEW} state={state}>
            <ClientFields {...(await clientChoices(core))} isNew />
            <Actions>
              <Button>{t.submit}</Button>
            </Actions>
          </Form>
        </Card>
      </>
    );
    const back = { to: sections.clients, label: visit.texts(words).clients };
    return visit.show({ title: t.newClient, back, body }, state);
  }

  async function showPresetForm(visit: Visit, preset: Preset, state: FormState): Promise<Response> {
    const t = visit.texts(clientTexts);
    const hint = visit.texts(preset.urlHint);
    const body = (
      <Card>
        <Form action={PRESET} hidden={{ preset: preset.id }} state={state}>
          <Field name="url" label={t.appUrl} hint={hint} placeholder={preset.exampleUrl} look="mono" required />
          <NameFields isNew />
          <RequiredRegions {...(await clientChoices(core))} />
          <Actions>
            <Button>{t.submit}</Button>
          </Actions>
        </Form>
      </Card>
    );
    const title = t.newFrom(visit.texts(preset.name));
    return visit.show({ title, lead: t.presetsLead, back: { to: NEW, label: t.newClient }, body }, state);
  }

  routes.get(NEW, (visit) => showForm(visit, { values: storedValues(clientDefaults) }));

  routes.post(NEW, async (visit, form) => {
    try {
      const saved = await core.clients.add(visit.actor, clientInput(form));
      return showCredentials(visit, visit.texts(clientTexts).created(saved.client.name), { ...saved, issuer });
    } catch (error) {
      const { values, problems = [] } = rejected(error, typedValues(form));
      return showForm(visit, { values, problems: form.get("secret") ? [...problems, secretNotKept] : problems });
    }
  });

  routes.get(PRESET, (visit) => {
    const preset = listPresets().find(({ id }) => id === visit.query("preset"));
    if (!preset) return visit.redirect(NEW);
    return showPresetForm(visit, preset, { values: { identifier: preset.id, name: preset.client.name } });
  });

  routes.post(PRESET, async (visit, form) => {
    const preset = listPresets().find(({ id }) => id === form.get("preset"));
    if (!preset) return visit.redirect(NEW);
    const choice = { preset: preset.id, url: form.text("url") };
    const names = { identifier: form.text("identifier"), name: form.text("name") };
    const regions = typedRegions(form, "requiredRegions");
    try {
      const input = { ...presetClient(choice), ...names, requiredRegions: regions.map(regionId) };
      const registration = { ...(await core.clients.add(visit.actor, input)), issuer };
      const title = visit.texts(clientTexts).created(registration.client.name);
      return showCredentials(visit, title, { ...registration, ...presetConfiguration(choice, registration) });
    } catch (error) {
      const { values, problems } = rejected(error, { ...choice, ...names, requiredRegions: regions });
      // The addresses were all made from the one that was typed.
      const placed = problems?.map((problem) =>
        /Uris?$/.test(problem.field) ? { ...problem, field: "url" } : problem,
      );
      return showPresetForm(visit, preset, { values, problems: placed });
    }
  });
}
