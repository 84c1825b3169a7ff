import type { FactorSummary } from "../../accounts/factors/factors.js";
import { Badge, Card, Facts, Time } from "../components/content.js";
import { type Html, useTexts } from "../components/context.js";
import { Field } from "../components/fields.js";
import { Actions, Button, ButtonLink, Fold, Form } from "../components/form.js";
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
  const { id, name, createdAt, usedAt } = passkey;
  return (
    <div class="stack">
      <h3>{name}</h3>
      <Facts
        facts={[
          [t.added, <Time at={createdAt} precision="day" />],
          [t.lastUsed, usedAt === null ? t.never : <Time at={usedAt} />],
        ]}
      />
      {route && (
        <Fold summary={t.change}>
          <Form id={`passkey-${index}`} action={route("passkey-name")} hidden={{ id }} state={{ values: { name } }}>
            <Field name="name" label={t.name} maxlength={60} required />
            <Actions>
              <Button variant="secondary" label={`${t.rename}: ${name}`}>
                {t.rename}
              </Button>
            </Actions>
          </Form>
          <Form action={route("passkey-removal")} hidden={{ id }}>
            <Actions>
              <Button variant="danger" label={`${t.remove}: ${name}`}>
                {t.remove}
              </Button>
            </Actions>
          </Form>
        </Fold>
      )}
    </div>
  );
}

/** `options` is undefined where passkeys cannot work. */
export function PasskeysCard({ summary, route, options }: CardProps & { options?: object }): Html {
  const t = useTexts(factorTexts);
  return (
    <Card title={t.passkeys} lead={t.passkeysLead}>
      {summary.passkeys.map((passkey, index) => (
        <PasskeyEntry passkey={passkey} index={index} route={route} />
      ))}
      {!options && <p class="muted">{t.passkeyNeedsName}</p>}
      {route && options && (
        <PasskeyForm
          action={route("passkey")}
          ceremony="create"
          options={options}
          label={t.addPasskey}
          state={{ values: { name: t.defaultName } }}
        >
          <Field name="name" label={t.newName} maxlength={60} pattern=".*\S.*" required />
        </PasskeyForm>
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
