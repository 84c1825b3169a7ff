import { InputError } from "../../config/errors.js";
import { catalog } from "../../config/language.js";
import type { Core } from "../../core.js";
import type { KeyStatus } from "../../keys/key-rows.js";
import type { KeyInfo } from "../../keys/keys.js";
import { Badge, type Column, Table, Time, type Tone } from "../../web/components/content.js";
import { Actions, Button, ButtonLink, Form } from "../../web/components/form.js";
import { sections, words } from "./frame.js";
import type { Routes } from "./routes.js";

const texts = catalog({
  en: {
    lead: "These keys sign the tokens. Rotating signs no one out: new keys are published first and sign later, and the old ones stay trusted until their tokens have expired.",
    kid: "Key id",
    algorithm: "Algorithm",
    signsFrom: "Signs from",
    trustedUntil: "Trusted until",
    statuses: {
      published: "Published",
      signing: "Signing",
      retiring: "Retiring",
      retired: "Retired",
      revoked: "Revoked",
      replaced: "Replaced",
    },
    rotate: "Rotate the keys",
    revoke: "Revoke",
    revokeQuestion: (kid: string) => `Revoke the key ${kid}?`,
    revokeConsequence:
      "Do this if the key has leaked. Every token that it signed stops working here at once. If it is signing, a new key takes over, and apps must fetch the keys again.",
  },
  de: {
    lead: "Diese Schlüssel signieren die Tokens. Ein Wechsel meldet niemanden ab: Neue Schlüssel werden erst veröffentlicht und signieren später, die alten gelten, bis ihre Tokens abgelaufen sind.",
    kid: "Schlüssel-ID",
    algorithm: "Algorithmus",
    signsFrom: "Signiert ab",
    trustedUntil: "Gültig bis",
    statuses: {
      published: "Veröffentlicht",
      signing: "Signiert",
      retiring: "Läuft aus",
      retired: "Ausgelaufen",
      revoked: "Widerrufen",
      replaced: "Ersetzt",
    },
    rotate: "Schlüssel wechseln",
    revoke: "Widerrufen",
    revokeQuestion: (kid) => `Schlüssel ${kid} widerrufen?`,
    revokeConsequence:
      "Tu das, wenn der Schlüssel bekannt geworden ist. Jedes damit signierte Token wird hier sofort ungültig. Signiert er gerade, übernimmt ein neuer, und die Apps müssen die Schlüssel neu abrufen.",
  },
});

const noSuchKey = { en: "There is no such key", de: "Diesen Schlüssel gibt es nicht" };

const trustedTones: Partial<Record<KeyStatus, Tone>> = {
  published: "warning",
  signing: "success",
  retiring: "warning",
};

export function keyPages(routes: Routes, { keys }: Core): void {
  routes.get(sections.keys, async (visit) => {
    const [t, w] = [visit.texts(texts), visit.texts(words)];
    const columns: Column<KeyInfo>[] = [
      { title: t.kid, cell: ({ kid }) => <code>{kid}</code> },
      { title: t.algorithm, cell: ({ alg }) => alg },
      { title: w.status, cell: ({ status }) => <Badge tone={trustedTones[status]}>{t.statuses[status]}</Badge> },
      { title: t.signsFrom, cell: ({ signsFrom }) => <Time at={signsFrom} /> },
      {
        title: t.trustedUntil,
        cell: ({ status, trustedUntil }) => trustedTones[status] && trustedUntil && <Time at={trustedUntil} />,
      },
      {
        title: w.actions,
        actions: true,
        cell: ({ kid, status }) =>
          trustedTones[status] && (
            <Actions>
              <ButtonLink to={`${sections.keys}/${kid}/revoke`} variant="danger" small label={`${t.revoke}: ${kid}`}>
                {t.revoke}
              </ButtonLink>
            </Actions>
          ),
      },
    ];
    const actions = (
      <Form action={`${sections.keys}/rotate`}>
        <Button>{t.rotate}</Button>
      </Form>
    );
    const body = <Table caption={w.keys} columns={columns} rows={await keys.list()} />;
    return visit.show({ title: w.keys, lead: t.lead, actions, body });
  });

  routes.post(`${sections.keys}/rotate`, async (visit) => {
    await keys.rotate(visit.actor);
    return visit.done(sections.keys, "rotated");
  });

  routes.ask(`${sections.keys}/:kid/revoke`, async (visit) => {
    const t = visit.texts(texts);
    const kid = (await keys.list()).find((key) => key.kid === visit.param("kid"))?.kid;
    if (!kid) throw InputError.at("kid", noSuchKey, "not-found");
    return {
      title: t.revokeQuestion(kid),
      consequence: t.revokeConsequence,
      button: t.revoke,
      back: sections.keys,
      async carryOut() {
        await keys.revoke(visit.actor, kid);
        return visit.done(sections.keys, "revoked");
      },
    };
  });
}
