import type { BuiltInAccounts } from "../../../accounts/built-in.js";
import type { FactorSummary } from "../../../accounts/factors/factors.js";
import type { User } from "../../../accounts/user-fields.js";
import type { Core } from "../../../core.js";
import { Card } from "../../../web/components/content.js";
import { type Html, useTexts } from "../../../web/components/context.js";
import { ButtonLink } from "../../../web/components/form.js";
import { ActionRow, PostButton } from "../controls.js";
import { type Done, sections, words } from "../frame.js";
import { userPath } from "../paths.js";
import type { Question, Routes } from "../routes.js";
import type { Visit } from "../visit.js";
import { actionTexts } from "./action-texts.js";

type Verb = "promote" | "demote" | "activate" | "deactivate" | "reset-factors" | "delete";
type Wording = Pick<Question, "title" | "consequence" | "button">;

function wordings(t: typeof actionTexts.en, w: typeof words.en, name: string): Record<Verb, Wording> {
  return {
    promote: { title: t.promoteQuestion(name), consequence: t.promoteHint, button: t.promote },
    demote: { title: t.demoteQuestion(name), consequence: t.demoteHint, button: t.demote },
    activate: { title: t.activateQuestion(name), consequence: t.activateHint, button: w.activate },
    deactivate: { title: t.deactivateQuestion(name), consequence: t.deactivateHint, button: w.deactivate },
    "reset-factors": {
      title: t.resetFactorsQuestion(name),
      consequence: t.resetFactorsConsequence,
      button: t.resetFactors,
    },
    delete: { title: t.removeQuestion(name), consequence: t.removeHint, button: w.remove },
  };
}

interface AccountActionsProps {
  user: User;
  canMail: boolean;
  sessions: number;
  factors: FactorSummary | undefined;
}

export function AccountActions({ user, canMail, sessions, factors }: AccountActionsProps): Html {
  const [t, w] = [useTexts(actionTexts), useTexts(words)];
  const wording = wordings(t, w, user.username);
  const row = (title: string, verb: Verb, hint = wording[verb].consequence): Html => (
    <ActionRow title={title} hint={hint}>
      <ButtonLink to={userPath(user.sub, verb)} variant={verb === "delete" ? "danger" : "secondary"} small>
        {wording[verb].button}
      </ButtonLink>
    </ActionRow>
  );
  const enrolled = [
    factors?.passkeys.length && `${t.passkeys}: ${factors.passkeys.length}`,
    factors?.oneTimeCodes && t.oneTimeCodes,
    factors?.recoveryCodesLeft && `${t.recoveryCodes}: ${factors.recoveryCodesLeft}`,
  ].filter(Boolean);
  return (
    <Card title={t.title}>
      <ul class="rows">
        {user.active && (
          <ActionRow title={user.hasPassword ? t.resetLink : t.invitation} hint={t.linkHint}>
            {canMail && (
              <PostButton action={userPath(user.sub, "link")} hidden={{ by: "mail" }}>
                {t.byMail}
              </PostButton>
            )}
            <PostButton action={userPath(user.sub, "link")}>{t.byHand}</PostButton>
          </ActionRow>
        )}
        <ActionRow title={t.sessions(sessions)} hint={t.sessionsHint}>
          <PostButton action={userPath(user.sub, "end-sessions")}>{t.endSessions}</PostButton>
        </ActionRow>
        {enrolled.length > 0 ? (
          row(t.factors, "reset-factors", enrolled.join(" · "))
        ) : (
          <ActionRow title={t.factors} hint={t.noFactors} />
        )}
        {row(t.rights, user.admin ? "demote" : "promote")}
        {user.active ? row(w.deactivate, "deactivate") : row(w.activate, "activate")}
        {row(w.remove, "delete")}
      </ul>
    </Card>
  );
}

/** None of these is a field of the profile form, so that saving an old tab cannot give rights back. */
export function userActions(routes: Routes, { users }: BuiltInAccounts, { factors }: Core): void {
  function ask(verb: Verb, done: Done, change: (visit: Visit, sub: string) => Promise<unknown>): void {
    routes.ask(`${sections.users}/:sub/${verb}`, async (visit) => {
      const { sub, username } = await users.get(visit.param("sub"));
      return {
        ...wordings(visit.texts(actionTexts), visit.texts(words), username)[verb],
        back: userPath(sub),
        async carryOut() {
          await change(visit, sub);
          const self = await users.find(visit.actor.id);
          if (!self?.active || !self.admin) return visit.redirect("/");
          return visit.done(verb === "delete" ? sections.users : userPath(sub), done);
        },
      };
    });
  }

  ask("promote", "saved", ({ actor }, sub) => users.update(actor, sub, { admin: true }));
  ask("demote", "saved", ({ actor }, sub) => users.update(actor, sub, { admin: false }));
  ask("activate", "saved", ({ actor }, sub) => users.update(actor, sub, { active: true }));
  ask("deactivate", "saved", ({ actor }, sub) => users.update(actor, sub, { active: false }));
  ask("delete", "deleted", ({ actor }, sub) => users.remove(actor, sub));
  if (factors) ask("reset-factors", "factorsReset", ({ actor }, sub) => factors.reset(actor, sub));

  routes.post(`${sections.users}/:sub/end-sessions`, async (visit) => {
    await users.endSessions(visit.actor, visit.param("sub"));
    return visit.done(userPath(visit.param("sub")), "signedOut");
  });
}
