import type { FactorSummary } from "../../accounts/factors/factors.js";
import { Badge, Card, Time } from "../components/content.js";
import { type Html, usePage, useTexts } from "../components/context.js";
import { Field } from "../components/fields.js";
import { Actions, Button, ButtonLink, Form } from "../components/form.js";
import { PasskeyForm } from "./passkey-form.js";
import { factorTexts } from "./texts.js";

export interface CardProps {
  summary: FactorSummary;
  /** Gives the route of a form below the page. Undefined while the user may change nothing. */
  route?: (name: string) => string;
}

function PasskeyEntry({
  passkey,
  index,
  route,
}: { passkey: FactorSummary["passkeys"][number]; index: number } & Pick<CardProps, "route">): Html {
  const t = useTexts(factorTexts);
  const page = usePage();
  const { id, name, createdAt, usedAt } = passkey;
  return (
    <li>
      <div class="stack">
        <div>
          <h3>{name}</h3>
          <p class="muted small">
            {t.added} <Time at={createdAt} precision="day" />
          </p>
          <p class="muted small">
            {usedAt === null ? (
              t.neverUsed
            ) : (
              <>
                {t.lastUsed} <Time at={usedAt} />
              </>
            )}
          </p>
        </div>
        {route && (
          <details>
            <summary>{t.change}</summary>
            <Form id={`passkey-${index}`} action={route("passkey-name")} hidden={{ id }} state={{ values: { name } }}>
              <Field name="name" label={t.name} maxlength={60} required />
              <Actions>
                <Button variant="secondary" label={`${t.rename}: ${name}`}>
                  {t.rename}
                </Button>
                <button
                  type="submit"
                  class="button danger"
                  formaction={page.path(route("passkey-removal"))}
                  formnovalidate
                  aria-label={`${t.remove}: ${name}`}
                >
                  {t.remove}
                </button>
              </Actions>
            </Form>
          </details>
        )}
      </div>
    </li>
  );
}

/** `options` is undefined where passkeys cannot work. */
export function PasskeysCard({ summary, route, options }: CardProps & { options?: object }): Html {
  const t = useTexts(factorTexts);
  return (
    <Card title={t.passkeys} lead={t.passkeysLead}>
      {summary.passkeys.length > 0 && (
        <ul class="rows">
          {summary.passkeys.map((passkey, index) => (
            <PasskeyEntry passkey={passkey} index={index} route={route} />
          ))}
        </ul>
      )}
      {!options && <p class="muted">{t.passkeyNeedsName}</p>}
      {route && options && (
        <div class={summary.passkeys.length > 0 ? "fold" : undefined}>
          <PasskeyForm
            action={route("passkey")}
            ceremony="create"
            options={options}
            label={t.addPasskey}
            state={{ values: { name: t.defaultName } }}
          >
            <Field name="name" label={t.newName} maxlength={60} pattern=".*\S.*" required />
          </PasskeyForm>
        </div>
      )}
    </Card>
  );
}

export function AppCard({ summary: { oneTimeCodes }, route }: CardProps): Html {
  const t = useTexts(factorTexts);
  return (
    <Card title={t.app} lead={t.appLead}>
      {oneTimeCodes && (
        <p>
          <Badge tone="success">{t.appIsSetUp}</Badge>
        </p>
      )}
      {route && (
        <Form action={route("app-removal")}>
          <Actions>
            <ButtonLink to={route("app")}>{oneTimeCodes ? t.replaceApp : t.setUpApp}</ButtonLink>
            {oneTimeCodes && <Button variant="danger">{t.removeApp}</Button>}
          </Actions>
        </Form>
      )}
    </Card>
  );
}

export function RecoveryCard({ summary: { recoveryCodesLeft }, route }: CardProps): Html {
  const t = useTexts(factorTexts);
  return (
    <Card title={t.recoveryCodes} lead={t.recoveryLead}>
      <p>
        <Badge tone={recoveryCodesLeft > 2 ? "neutral" : "warning"}>{t.left(recoveryCodesLeft)}</Badge>
      </p>
      {route && (
        <Form action={route("recovery-codes")}>
          <Actions>
            <Button variant="secondary">{t.renew}</Button>
          </Actions>
        </Form>
      )}
    </Card>
  );
}
