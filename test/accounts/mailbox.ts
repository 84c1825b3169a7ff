import { once } from "node:events";
import { text } from "node:stream/consumers";
import { SMTPServer } from "smtp-server";
import { afterAll, beforeAll, onTestFinished } from "vitest";
import { type ServerOptions, TestServer } from "../support/server.js";

function decodeQuoted(encoded: string) {
  const percentEncoded = encoded.replaceAll("=\r\n", "").replaceAll("%", "%25");
  return decodeURIComponent(percentEncoded.replace(/=([0-9A-F]{2})/g, "%$1"));
}

function parse(recipients: string[], raw: string) {
  const end = raw.indexOf("\r\n\r\n");
  const head = raw.slice(0, end).replace(/\r\n\s+/g, " ");
  const header = (name: string) => new RegExp(`^${name}: (.*)`, "im").exec(head)?.[1];
  const encoded = raw.slice(end + 4);
  const body = header("Content-Transfer-Encoding") === "quoted-printable" ? decodeQuoted(encoded) : encoded;
  const subject = header("Subject").replace(/=\?UTF-8\?Q\?(.*?)\?= ?/g, (_, word) => word.replaceAll("_", " "));
  return { recipients, header, subject: decodeQuoted(subject), body, link: /http\S+token=\S+/.exec(body)?.[0] };
}

/** A real SMTP server on loopback. */
export class Mailbox {
  readonly received: ReturnType<typeof parse>[] = [];
  /** The SMTP reply with which to refuse a recipient. */
  readonly refusals = new Map<string, string>();
  private smtp: SMTPServer | undefined;
  private port = 0;

  get url() {
    return `smtp://127.0.0.1:${this.port}`;
  }

  /** After `close`, it opens on the same port. */
  async open() {
    this.smtp = new SMTPServer({
      authOptional: true,
      disableReverseLookup: true,
      disabledCommands: ["STARTTLS"],
      onRcptTo: ({ address }, _, done) => {
        const reply = this.refusals.get(address);
        done(reply && Object.assign(new Error(reply.slice(4)), { responseCode: Number(reply.slice(0, 3)) }));
      },
      onData: async (stream, { envelope }, done) => {
        const recipients = envelope.rcptTo.map(({ address }) => address);
        this.received.push(parse(recipients, await text(stream)));
        done();
      },
    });
    await once(this.smtp.listen(this.port, "127.0.0.1"), "listening");
    this.port = this.smtp.server.address().port;
  }

  async close() {
    await new Promise((closed) => (this.smtp ? this.smtp.close(closed) : closed(undefined)));
    this.smtp = undefined;
  }
}

/** Portico with a mail server. */
export class MailingServer extends TestServer {
  readonly mailbox = new Mailbox();

  override async start(options: ServerOptions = {}) {
    await this.mailbox.open();
    const settings = { smtpUrl: this.mailbox.url, defaultLocale: "en-GB", ...options.settings };
    return super.start({ ...options, settings });
  }

  override async close() {
    await super.close();
    await this.mailbox.close();
  }

  /** Delivers what is due, and gives all mail to this address so far, oldest first. */
  async mailTo(address: string) {
    await this.core.outbox.deliverDue();
    return this.mailbox.received.filter(({ recipients }) => recipients.includes(address));
  }

  async lastLinkTo(address: string) {
    return (await this.mailTo(address)).findLast(({ link }) => link).link;
  }
}

export function useMailingServer(options?: ServerOptions) {
  const server = new MailingServer();
  beforeAll(async () => void (await server.start(options)));
  afterAll(() => server.close());
  return server;
}

export function ownMailingServer(options?: ServerOptions) {
  const server = new MailingServer();
  onTestFinished(() => server.close());
  return server.start(options);
}
