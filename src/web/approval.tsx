import type { Child } from "hono/jsx";
import type { Account } from "../accounts/accounts.js";
import type { Approval } from "../oauth/pages.js";
import { type Html, useTexts } from "./components/context.js";
import { Actions, Button, Form } from "./components/form.js";
import { ScopeList } from "./components/scope-list.js";
import { protocolTexts } from "./protocol-texts.js";

/** Whose account this is about. `switchAccount` is a URL. */
export function SignedInAs({ account, switchAccount }: { account: Account; switchAccount?: string }): Html {
  const t = useTexts(protocolTexts);
  const name = account.name ?? account.username;
  return (
    <div class="person">
      <span class="initial" aria-hidden="true">
        {[...name][0]}
      </span>
      <p>
        <span class="visually-hidden">{t.signedInAs} </span>
        <strong>{name}</strong>
        {name !== account.username && <span class="muted small"> {account.username}</span>}
      </p>
      {switchAccount && (
        <a class="small" href={switchAccount}>
          {t.switchAccount}
        </a>
      )}
    </div>
  );
}

/** What an app asks for, and the two answers. The children stand above the buttons. */
export function ApprovalForm({ form, clientName, scopes, children }: Approval & { children?: Child }): Html {
  const t = useTexts(protocolTexts);
  return (
    <Form {...form}>
      <p>{t.wouldLike(clientName)}</p>
      <ScopeList scopes={scopes} />
      {children}
      <Actions>
        <Button name="decision" value="approve">
          {t.approve}
        </Button>
        <Button name="decision" value="deny" variant="secondary">
          {t.deny}
        </Button>
      </Actions>
    </Form>
  );
}
