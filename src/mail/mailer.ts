import { verifiedAddress } from "../accounts/user-fields.js";
import { DAY, HOUR } from "../config/clock.js";
import { messageOf } from "../config/errors.js";
import { firstLanguage, type Language } from "../config/language.js";
import { FinalRefusal, type Outbox } from "../outbox/outbox.js";
import type { Parts } from "../parts.js";
import type { Store } from "../store/store.js";
import type { UserRow } from "../store/users.js";
import { compose, type MailKind, mailNames } from "./messages.js";
import { isUnknownRecipient, openTransport } from "./smtp.js";

const TRIED_FOR = 5 * DAY;
const NOTICES_PER_HOUR = 10;

export interface Mail {
  kind: MailKind;
  to: string;
  user: Pick<UserRow, "sub" | "username" | "locale">;
  /** Of the browser that asked for it, for a user who has chosen none. */
  language?: Language;
  link?: { url: string; tokenHash: string; lifetime: number };
}

interface Letter extends Pick<Mail, "to" | "link"> {
  subject: string;
  text: string;
}

/** Sends mail through the outbox, so no request waits for the mail server and none is lost while it is down. */
export class Mailer {
  constructor(private readonly parts: Parts & { outbox: Outbox }) {
    const { smtpUrl } = parts.settings;
    // A node without a mail server leaves the queue to those that have one.
    if (smtpUrl) parts.outbox.handle<Letter>("mail", (letter) => this.send(smtpUrl, letter));
  }

  get available(): boolean {
    return this.parts.settings.smtpUrl !== undefined;
  }

  /** Does nothing without a mail server. */
  async queue(tx: Store, { kind, to, user, link, language: asked }: Mail): Promise<void> {
    if (!this.available) return;
    const { settings, outbox } = this.parts;
    const language = firstLanguage([user.locale ?? "", asked ?? "", settings.defaultLocale]) ?? "en";
    const facts = { site: settings.siteName, username: user.username, url: link?.url ?? settings.issuer };
    const payload: Letter = { to, link, ...compose(kind, language, facts, link?.lifetime) };
    const what = `${mailNames[kind]} to ${to}`;
    await outbox.queue(tx, { kind: "mail", payload, lifetime: TRIED_FOR, what, sub: user.sub });
  }

  /** Warns a user of a change. Only so often, or one member could use up what the mail provider allows. */
  async notify(
    tx: Store,
    kind: Extract<MailKind, `${string}Changed`>,
    user: UserRow,
    language?: Language,
  ): Promise<void> {
    const to = verifiedAddress(user);
    if (!to || !this.available) return;
    const now = this.parts.clock();
    const { count } = await tx.counters.increment(`notice ${kind} ${user.sub}`, now, now + HOUR);
    if (count <= NOTICES_PER_HOUR) await this.queue(tx, { kind, to, user, language });
  }

  private async send(smtpUrl: string, { to, subject, text, link }: Letter): Promise<void> {
    const { settings, store, clock } = this.parts;
    // A link's time runs from when it is sent, so a mail that had to wait is still of use.
    if (link) await store.links.extend(link.tokenHash, clock() + link.lifetime);
    const transport = await openTransport(smtpUrl);
    try {
      await transport.sendMail({
        from: settings.mailFrom ?? {
          name: settings.siteName,
          address: `no-reply@${new URL(settings.issuer).hostname}`,
        },
        to: { name: "", address: to },
        subject,
        text,
        headers: { "Auto-Submitted": "auto-generated" },
      });
    } catch (error) {
      throw isUnknownRecipient(error) ? new FinalRefusal(messageOf(error), "Correct the user's address.") : error;
    } finally {
      transport.close();
    }
  }
}
