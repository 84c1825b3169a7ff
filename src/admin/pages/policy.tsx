import { passedSecondFactor } from "../../accounts/accounts.js";
import type { Problem } from "../../config/errors.js";
import { catalog } from "../../config/language.js";
import type { Core } from "../../core.js";
import { Card, Notice } from "../../web/components/content.js";
import { Checkbox } from "../../web/components/fields.js";
import { Actions, Button, Form } from "../../web/components/form.js";
import { sections, words } from "./frame.js";
import type { Routes } from "./routes.js";
import type { Visit } from "./visit.js";

const texts = catalog({
  en: {
    secondFactor: "Second factor",
    perClient: "To require one of everyone who uses an app, tick it in that client's settings.",
    require: "Administrators need a second factor",
    requireHint: "On these pages and in every app. An administrator who has none is led to set one up.",
    youToo: "You signed in without a second factor. Once this is on, you will be asked for one straight away.",
  },
  de: {
    secondFactor: "Zweiter Faktor",
    perClient: "Um ihn von allen zu verlangen, die eine App nutzen, setze den Haken in den Einstellungen des Clients.",
    require: "Admins brauchen einen zweiten Faktor",
    requireHint: "Auf diesen Seiten und in jeder App. Wer keinen hat, wird zur Einrichtung geführt.",
    youToo: "Du bist ohne zweiten Faktor angemeldet. Sobald dies gilt, wirst du gleich nach einem gefragt.",
  },
});

/** A host may have no second factor to offer, and then nobody could come back to turn the rule off. */
const wouldLockOut: Problem = {
  field: "requireAdminSecondFactor",
  message: {
    en: "Sign in with a second factor first. Otherwise this would lock you out.",
    de: "Melde dich zuerst mit einem zweiten Faktor an. Sonst würdest du dich aussperren.",
  },
};

export function policyPage(routes: Routes, { policy, builtIn }: Core): void {
  const steppedUp = (visit: Visit): boolean => passedSecondFactor(visit.administrator.session.amr);

  async function show(visit: Visit, problems: Problem[] = []): Promise<Response> {
    const [t, w] = [visit.texts(texts), visit.texts(words)];
    const state = { values: { ...(await policy.get()) }, problems };
    const body = (
      <Card title={t.secondFactor} lead={t.perClient}>
        <Form action={sections.policy} state={state}>
          <Checkbox name="requireAdminSecondFactor" label={t.require} hint={t.requireHint} />
          {builtIn && !steppedUp(visit) && <Notice>{t.youToo}</Notice>}
          <Actions>
            <Button>{w.save}</Button>
          </Actions>
        </Form>
      </Card>
    );
    return visit.show({ title: w.policy, body }, state);
  }

  routes.get(sections.policy, (visit) => show(visit));

  routes.post(sections.policy, async (visit, form) => {
    const requireAdminSecondFactor = form.has("requireAdminSecondFactor");
    if (requireAdminSecondFactor && !builtIn && !steppedUp(visit)) return show(visit, [wouldLockOut]);
    await policy.update(visit.actor, { requireAdminSecondFactor });
    return visit.done(sections.policy, "saved");
  });
}
