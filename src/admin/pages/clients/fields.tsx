import type { Region } from "../../../accounts/regions.js";
import { grantTypes, signingAlgorithms } from "../../../clients/client.js";
import type { Scope } from "../../../clients/scopes.js";
import type { Core } from "../../../core.js";
import { type Html, useTexts } from "../../../web/components/context.js";
import { Checkbox, Choices, Field, Select, TextArea } from "../../../web/components/fields.js";
import { Fold } from "../../../web/components/form.js";
import { RegionsField } from "../controls.js";
import { words } from "../frame.js";
import { clientFieldTexts } from "./field-texts.js";
import { clientTexts } from "./texts.js";
import { switches } from "./values.js";

/** What a client's form lets one choose from. */
interface ClientChoices {
  scopes: readonly Scope[];
  regions: readonly Region[];
}

export async function clientChoices({ scopes, builtIn }: Core): Promise<ClientChoices> {
  return { scopes: await scopes.list(), regions: (await builtIn?.regions.all()) ?? [] };
}

export function NameFields({ isNew }: { isNew: boolean }): Html {
  const t = useTexts(clientFieldTexts);
  return (
    <div class="grid">
      {isNew && <Field name="identifier" {...t.identifier} look="mono" autocomplete="off" required />}
      <Field name="name" {...t.name} autocomplete="off" required />
    </div>
  );
}

export function RequiredRegions({ regions }: Pick<ClientChoices, "regions">): Html {
  return <RegionsField name="requiredRegions" {...useTexts(clientFieldTexts).requiredRegions} regions={regions} />;
}

const folded = [
  ...switches,
  "postLogoutRedirectUris",
  "backchannelLogoutUri",
  "resources",
  "impliedScopes",
  "accessTokenAlg",
  "jwks",
  "secret",
];

export function ClientFields({ scopes, regions, isNew }: ClientChoices & { isNew: boolean }): Html {
  const t = useTexts(clientFieldTexts);
  const types = [
    { value: "true", ...t.confidential },
    { value: "false", ...t.public },
  ];
  const scopeChoices = scopes.map(({ name }) => ({ value: name, label: name, hint: name === "admin" && t.adminScope }));
  const grants = grantTypes.map((name) => ({ value: name, label: name, hint: t.grants[name] }));
  const algorithms = signingAlgorithms.map((name) => ({ value: name, label: name }));
  return (
    <>
      <NameFields isNew={isNew} />
      <Choices type="radio" name="confidential" label={useTexts(clientTexts).type} choices={types} />
      <TextArea name="redirectUris" {...t.redirectUris} />
      <Choices type="checkbox" name="scopes" label={useTexts(words).scopes} choices={scopeChoices} />
      <Choices type="checkbox" name="grantTypes" label={t.grantTypes} choices={grants} />
      <RequiredRegions regions={regions} />
      <Fold summary={t.more} fields={folded}>
        <div class="grid">
          {switches.map((name) => (
            <Checkbox name={name} {...t.switches[name]} />
          ))}
        </div>
        <TextArea name="postLogoutRedirectUris" {...t.postLogoutRedirectUris} rows={2} />
        <Field name="backchannelLogoutUri" {...t.backchannelLogoutUri} look="mono" />
        <TextArea name="resources" {...t.resources} rows={2} />
        <Choices type="checkbox" name="impliedScopes" {...t.impliedScopes} choices={scopeChoices} />
        <Select name="accessTokenAlg" {...t.accessTokenAlg} choices={algorithms} />
        <TextArea name="jwks" {...t.jwks} />
        {isNew && <Field name="secret" {...t.secret} look="mono" autocomplete="off" />}
      </Fold>
    </>
  );
}
