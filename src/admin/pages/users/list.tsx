import type { BuiltInAccounts } from "../../../accounts/built-in.js";
import { fullName, type User } from "../../../accounts/user-fields.js";
import { type Column, Link, Table } from "../../../web/components/content.js";
import { Field } from "../../../web/components/fields.js";
import { Button, ButtonLink, Form } from "../../../web/components/form.js";
import { Pager } from "../controls.js";
import { sections, words } from "../frame.js";
import { userPath } from "../paths.js";
import type { Routes } from "../routes.js";
import { UserBadges } from "./fields.js";
import { userTexts } from "./texts.js";

export function userListPage(routes: Routes, builtIn: BuiltInAccounts): void {
  routes.get(sections.users, async (visit) => {
    const [t, w] = [visit.texts(userTexts), visit.texts(words)];
    const [q, after] = [visit.query("q"), visit.query("after")];
    const { users, next } = await builtIn.users.search({ query: q, after });
    const columns: Column<User>[] = [
      { title: t.username, cell: ({ sub, username }) => <Link to={userPath(sub)}>{username}</Link> },
      { title: w.name, cell: fullName },
      { title: t.email, cell: ({ email }) => email },
      { title: w.status, cell: (user) => <UserBadges user={user} /> },
    ];
    const actions = (
      <>
        <ButtonLink to={`${sections.users}/import`}>{t.transfer}</ButtonLink>
        <ButtonLink to={`${sections.users}/new`} variant="primary">
          {t.invite}
        </ButtonLink>
      </>
    );
    const body = (
      <>
        <Form action={sections.users} method="get" class="filters" state={{ values: { q } }}>
          <Field name="q" type="search" label={t.searchLabel} autocomplete="off" />
          <Button variant="secondary">{t.search}</Button>
        </Form>
        <Table caption={w.users} columns={columns} rows={users} empty={t.noMatch} />
        <Pager route={sections.users} query={{ q }} after={after} next={next} />
      </>
    );
    return visit.show({ title: w.users, actions, body });
  });
}
