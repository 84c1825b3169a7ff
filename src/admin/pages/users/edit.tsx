import type { Membership } from "../../../accounts/accounts.js";
import type { BuiltInAccounts } from "../../../accounts/built-in.js";
import type { Region } from "../../../accounts/regions.js";
import type { User } from "../../../accounts/user-fields.js";
import type { AppAccess } from "../../../clients/access.js";
import type { Core } from "../../../core.js";
import { Badge, Card, Facts, Link, Time } from "../../../web/components/content.js";
import { type Html, useTexts } from "../../../web/components/context.js";
import { Checkbox, Select } from "../../../web/components/fields.js";
import { Actions, Button, ButtonLink, Form, type FormState, rejected } from "../../../web/components/form.js";
import { routeWith } from "../../../web/view.js";
import { ActionRow, PostButton, regionId } from "../controls.js";
import { sections, words } from "../frame.js";
import { clientPath, regionPath, userPath } from "../paths.js";
import { changeMembership, MembershipButtons } from "../regions/membership.js";
import { regionTexts } from "../regions/texts.js";
import type { Routes } from "../routes.js";
import { basedOn, refuseStale, StaleForm } from "../stale-form.js";
import type { Visit } from "../visit.js";
import { AccountActions } from "./actions.js";
import { IdentityFields, PreferenceFields, typedProfile, UserBadges } from "./fields.js";
import { userTexts } from "./texts.js";

const USER = `${sections.users}/:sub`;

function Profile({ user, state }: { user: User; state: FormState }): Html {
  const t = useTexts(userTexts);
  return (
    <Card title={t.profile}>
      <Facts
        facts={[
          [t.sub, <code>{user.sub}</code>],
          [t.since, <Time at={user.createdAt} precision="day" />],
        ]}
      />
      <Form action={userPath(user.sub)} state={state} hidden={basedOn({ ...user })}>
        <IdentityFields />
        {user.email && !user.emailVerified && (
          <Checkbox name="emailVerified" label={t.emailVerified} hint={t.emailVerifiedHint} />
        )}
        <PreferenceFields />
        <Actions>
          <Button>{useTexts(words).save}</Button>
        </Actions>
      </Form>
    </Card>
  );
}

function Memberships({ sub, joined, all }: { sub: string; joined: readonly Membership[]; all: Region[] }): Html {
  const [t, r] = [useTexts(userTexts), useTexts(regionTexts)];
  const action = userPath(sub, "regions");
  const others = all.filter(({ id }) => !joined.some((region) => region.id === id));
  const choices = others.map(({ id, name }) => ({ value: String(id), label: name }));
  return (
    <Card title={useTexts(words).regions} lead={joined.length === 0 && t.noRegions}>
      {joined.length > 0 && (
        <ul class="rows">
          {joined.map(({ id, name, ambassador }) => (
            <ActionRow
              title={[<Link to={regionPath(id)}>{name}</Link>, " ", ambassador && <Badge>{r.ambassador}</Badge>]}
            >
              <MembershipButtons action={action} hidden={{ region: String(id) }} of={name} ambassador={ambassador} />
            </ActionRow>
          ))}
        </ul>
      )}
      {choices.length > 0 && (
        <Form action={action} class="filters">
          <Select name="region" label={t.region} choices={choices} />
          <Button variant="secondary">{t.join}</Button>
        </Form>
      )}
    </Card>
  );
}

function Apps({ sub, apps }: { sub: string; apps: readonly AppAccess[] }): Html {
  const t = useTexts(userTexts);
  if (apps.length === 0) return <Card title={t.apps} lead={t.noApps} />;
  return (
    <Card title={t.apps}>
      <ul class="rows">
        {apps.map(({ client: { identifier, name }, scopes }) => (
          <ActionRow title={<Link to={clientPath(identifier)}>{name}</Link>} hint={scopes.join(", ")}>
            <PostButton
              action={userPath(sub, "withdraw")}
              hidden={{ client: identifier }}
              label={`${t.withdraw}: ${name}`}
            >
              {t.withdraw}
            </PostButton>
          </ActionRow>
        ))}
      </ul>
    </Card>
  );
}

export function editUserPage(routes: Routes, builtIn: BuiltInAccounts, core: Core): void {
  const { users, regions, sessions, mailer } = builtIn;

  async function show(visit: Visit, user: User, state: FormState): Promise<Response> {
    const w = visit.texts(words);
    const { sub } = user;
    const actions = (["preview", "activity"] as const).map((section) => (
      <ButtonLink to={routeWith(sections[section], { user: user.username })} small>
        {w[section]}
      </ButtonLink>
    ));
    const body = (
      <>
        <Profile user={user} state={state} />
        <Memberships sub={sub} joined={(await builtIn.find(sub))?.regions ?? []} all={await regions.all()} />
        <Apps sub={sub} apps={await core.access.appsOf(sub)} />
        <AccountActions
          user={user}
          canMail={mailer.available && user.emailVerified}
          sessions={(await sessions.ofUser(sub)).length}
          factors={await core.factors?.summary(sub)}
        />
      </>
    );
    const back = { to: sections.users, label: w.users };
    return visit.show({ title: user.username, lead: <UserBadges user={user} />, back, actions, body }, state);
  }

  routes.get(`${USER}/edit`, async (visit) => {
    const user = await users.get(visit.param("sub"));
    return show(visit, user, { values: { ...user } });
  });

  routes.post(`${USER}/edit`, async (visit, form) => {
    let user = await users.get(visit.param("sub"));
    const [profile, emailVerified] = [typedProfile(form), form.has("emailVerified") || undefined];
    const check = (current: User): void => {
      user = current;
      refuseStale(form, profile, { ...user });
    };
    try {
      // Here too, or a mistake would bring the form back with its old values, based on the new record.
      check(user);
      await users.update(visit.actor, user.sub, { ...profile, emailVerified }, check);
      return visit.done(userPath(user.sub), "saved");
    } catch (error) {
      const values = error instanceof StaleForm ? error.values : profile;
      // The tick vouches for the address that was in the form.
      return show(visit, user, rejected(error, values.email === profile.email ? { ...values, emailVerified } : values));
    }
  });

  routes.post(`${USER}/regions`, async (visit, form) => {
    const { sub } = await users.get(visit.param("sub"));
    const id = regionId(form.text("region"));
    // The form that adds has no role, and must not dismiss someone who was made an ambassador since.
    const alreadyAdded = !form.has("role") && (await builtIn.find(sub))?.regions.some((region) => region.id === id);
    if (!alreadyAdded) await changeMembership(regions, visit.actor, { id, sub }, form);
    return visit.done(userPath(sub), "saved");
  });

  routes.post(`${USER}/withdraw`, async (visit, form) => {
    const { sub } = await users.get(visit.param("sub"));
    const { identifier } = await core.clients.get(form.text("client"));
    await core.access.withdraw(visit.actor, sub, identifier);
    return visit.done(userPath(sub), "withdrawn");
  });
}
