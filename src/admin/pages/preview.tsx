import { noSuchUser } from "../../accounts/user-records.js";
import { catalog } from "../../config/language.js";
import type { Core } from "../../core.js";
import { type Preview, previewSignIn } from "../../oauth/preview.js";
import { Card, Copyable, Facts, Link } from "../../web/components/content.js";
import { type Html, useTexts } from "../../web/components/context.js";
import { Field, Select } from "../../web/components/fields.js";
import { Button, Form } from "../../web/components/form.js";
import { sections, words } from "./frame.js";
import { clientPath, userPath } from "./paths.js";
import { accountNamed } from "./people.js";
import type { Routes } from "./routes.js";

const texts = catalog({
  en: {
    lead: "Applies the rules of a real sign-in to a user and a client, and signs no one in.",
    user: "User",
    hostUser: "The user's id (sub)",
    client: "Client",
    check: "Check",
    noClients: "There is no client yet.",
    yes: (user: string, app: string) => `Yes, ${user} would get in to ${app}`,
    no: (user: string, app: string) => `No, ${user} would not get in to ${app}`,
    secondFactor: "They would be asked for a second factor, or led to set one up.",
    claims: "Claims",
    inBoth: "What the app gets in the ID token and at userinfo, if it asks for all its scopes.",
    atUserinfo: "What the app gets at userinfo, if it asks for all its scopes. They are kept out of the ID token.",
    noClaims: "None: this client may not ask for openid.",
  },
  de: {
    lead: "Wendet die Regeln einer echten Anmeldung auf Benutzer und Client an, ohne jemanden anzumelden.",
    user: "Benutzer",
    hostUser: "Kennung des Benutzers (sub)",
    client: "Client",
    check: "Prüfen",
    noClients: "Es gibt noch keinen Client.",
    yes: (user, app) => `Ja, ${user} käme in ${app} hinein`,
    no: (user, app) => `Nein, ${user} käme nicht in ${app} hinein`,
    secondFactor: "Ein zweiter Faktor würde abgefragt oder eingerichtet.",
    claims: "Claims",
    inBoth: "Was die App im ID-Token und über Userinfo erhält, wenn sie alle ihre Scopes anfordert.",
    atUserinfo: "Was die App über Userinfo erhält, wenn sie alle ihre Scopes anfordert. Im ID-Token stehen sie nicht.",
    noClaims: "Keine: Dieser Client darf openid nicht anfordern.",
  },
});

function Verdict({ preview, user, app }: { preview: Preview; user: string; app: string }): Html {
  const t = useTexts(texts);
  return (
    <div class={`notice ${preview.admitted ? "success" : "error"}`}>
      <h2>{preview.admitted ? t.yes(user, app) : t.no(user, app)}</h2>
      <p lang="en">
        {preview.reason}. {preview.mend}
      </p>
      {preview.admitted && preview.secondFactor && <p>{t.secondFactor}</p>}
    </div>
  );
}

function Claims({ claims, claimsInIdToken }: Preview): Html {
  const t = useTexts(texts);
  if (Object.keys(claims).length === 0) return <Card title={t.claims} lead={t.noClaims} />;
  return (
    <Card title={t.claims} lead={claimsInIdToken ? t.inBoth : t.atUserinfo}>
      <Copyable block label={t.claims} value={JSON.stringify(claims, null, 2)} />
    </Card>
  );
}

export function previewPage(routes: Routes, core: Core): void {
  routes.get(sections.preview, async (visit) => {
    const [t, w] = [visit.texts(texts), visit.texts(words)];
    const values = { user: visit.query("user"), client: visit.query("client") };
    const account = values.user ? await accountNamed(core, values.user) : undefined;
    const client = values.client ? await core.clients.get(values.client) : undefined;
    const preview = account && client && (await previewSignIn(core, client.identifier, account.sub));
    const problems = values.user && !account ? noSuchUser(values.user).problems : [];
    const choices = (await core.clients.list()).map(({ identifier, name }) => ({
      value: identifier,
      label: `${name} (${identifier})`,
    }));
    const form = (
      <Form action={sections.preview} method="get" class="filters" state={{ values, problems }}>
        <Field name="user" label={core.builtIn ? t.user : t.hostUser} autocomplete="off" required />
        <Select name="client" label={t.client} choices={choices} />
        <Button>{t.check}</Button>
      </Form>
    );
    const outcome = preview && (
      <>
        <Card>
          <Verdict preview={preview} user={account.username} app={client.name} />
          <Facts
            facts={[
              [t.user, core.builtIn ? <Link to={userPath(account.sub)}>{account.username}</Link> : account.username],
              [t.client, <Link to={clientPath(client.identifier)}>{client.name}</Link>],
              [w.scopes, <code>{preview.scopes.join(" ")}</code>],
            ]}
          />
        </Card>
        {preview.admitted && <Claims {...preview} />}
      </>
    );
    const body = choices.length > 0 ? [form, outcome] : <p class="empty">{t.noClients}</p>;
    return visit.show({ title: w.preview, lead: t.lead, body }, { problems });
  });
}
