import type { Context } from "hono";
import type { ProtocolPages } from "../oauth/pages.js";
import { ApprovalForm, SignedInAs } from "./approval.js";
import { Notice, Script } from "./components/content.js";
import { Checkbox, Field } from "./components/fields.js";
import { Actions, Button, Form, HiddenFields, HomeButton } from "./components/form.js";
import { problemPage } from "./problem-page.js";
import { protocolTexts } from "./protocol-texts.js";
import type { View } from "./view.js";

export function protocolPages(view: View): ProtocolPages {
  function textsFor(c: Context, uiLocales?: string): typeof protocolTexts.en {
    view.prefer(c, uiLocales);
    return view.texts(c, protocolTexts);
  }

  return {
    problem: (c, problem) => problemPage(view, c, problem),

    consent(c, page) {
      const t = textsFor(c, page.uiLocales);
      const body = (
        <>
          <SignedInAs account={page.account} switchAccount={page.switchAccount} />
          <ApprovalForm {...page}>
            <Checkbox name="remember" label={t.remember} hint={t.rememberHint} />
          </ApprovalForm>
          <p class="muted small centered">
            {t.returnTo} <strong>{page.returnHost}</strong>
          </p>
        </>
      );
      return view.render(c, { title: t.consent(page.clientName), body });
    },

    formPost(c, { action, fields, uiLocales }) {
      const t = textsFor(c, uiLocales);
      const body = (
        <form method="post" action={action} class="stack">
          <HiddenFields values={fields} />
          <Button>{t.proceed}</Button>
          <Script name="form-post.js" />
        </form>
      );
      return view.render(c, { title: t.returning, lead: t.returningLead, body });
    },

    signOutQuestion(c, { form, account, uiLocales }) {
      const t = textsFor(c, uiLocales);
      const body = (
        <Form {...form}>
          {account && <SignedInAs account={account} />}
          <Actions>
            <Button>{t.signOutButton}</Button>
            <HomeButton>{t.stay}</HomeButton>
          </Actions>
        </Form>
      );
      return view.render(c, { title: t.signOut, lead: t.signOutLead, body });
    },

    signedOut(c, { uiLocales }) {
      const t = textsFor(c, uiLocales);
      const body = <HomeButton>{t.home}</HomeButton>;
      return view.render(c, { title: t.signedOut, lead: t.signedOutLead, body });
    },

    deviceEntry(c, { userCode, fault }) {
      const t = textsFor(c);
      const problems = fault ? [{ field: "user_code", message: fault.message }] : [];
      const body = (
        <Form action="/device" method="get" state={{ values: { user_code: userCode }, problems }}>
          <Field
            name="user_code"
            label={t.code}
            hint={fault && `${t.reference}: ${fault.reference}`}
            look="code"
            autocomplete="off"
            autocapitalize="characters"
            autofocus
            required
          />
          <Button>{t.proceed}</Button>
        </Form>
      );
      return view.render(c, { title: t.device, lead: t.deviceLead, body }, fault?.status);
    },

    deviceApproval(c, page) {
      const t = textsFor(c, page.uiLocales);
      const body = (
        <>
          <SignedInAs account={page.account} />
          <div>
            <p>{t.compare}</p>
            <p class="user-code">{page.userCode}</p>
          </div>
          <ApprovalForm {...page}>
            <Notice tone="warning">{t.deviceWarning}</Notice>
          </ApprovalForm>
        </>
      );
      return view.render(c, { title: t.connect(page.clientName), body });
    },

    deviceDecided(c, { clientName, approved }) {
      const t = textsFor(c);
      return approved
        ? view.render(c, { title: t.connected(clientName), lead: t.connectedLead })
        : view.render(c, { title: t.notConnected(clientName), lead: t.notConnectedLead });
    },
  };
}
