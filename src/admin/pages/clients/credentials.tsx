import type { SavedClient } from "../../../clients/clients.js";
import type { ConfigurationStep } from "../../../presets/presets.js";
import { Card, Copyable, Facts, Notice } from "../../../web/components/content.js";
import { type Html, useTexts } from "../../../web/components/context.js";
import { Actions, ButtonLink } from "../../../web/components/form.js";
import { sections, words } from "../frame.js";
import { clientPath } from "../paths.js";
import type { Visit } from "../visit.js";
import { clientTexts } from "./texts.js";

interface Credentials extends SavedClient {
  issuer: string;
}

export function Connection({ client, secret, issuer }: Credentials): Html {
  const t = useTexts(clientTexts);
  const values = [
    [t.identifier, client.identifier],
    [t.secret, secret],
    [t.issuer, issuer],
    [t.discovery, `${issuer}/.well-known/openid-configuration`],
  ] as const;
  return (
    <Card title={t.connection}>
      <Facts facts={values.map(([label, value]) => [label, value && <Copyable label={label} value={value} />])} />
    </Card>
  );
}

/** The answer to the form itself, with no redirect: the secret is stored nowhere that a next request could read. */
export function showCredentials(
  visit: Visit,
  title: string,
  { steps = [], ...credentials }: Credentials & { steps?: readonly ConfigurationStep[] },
): Response {
  const t = visit.texts(clientTexts);
  const body = (
    <>
      {credentials.secret && <Notice tone="warning">{t.shownOnce}</Notice>}
      <Connection {...credentials} />
      {steps.length > 0 && (
        <Card title={t.configure}>
          {steps.map(({ text, code }, index) => (
            <>
              <p>{visit.texts(text)}</p>
              <Copyable block label={t.step(index + 1)} value={code} />
            </>
          ))}
        </Card>
      )}
      <Actions>
        <ButtonLink to={clientPath(credentials.client.identifier)}>{t.toClient}</ButtonLink>
      </Actions>
    </>
  );
  return visit.show({ title, back: { to: sections.clients, label: visit.texts(words).clients }, body });
}
