import { describe, expect, it } from "vitest";
import { DAY, HOUR } from "../../src/config/clock.js";
import { openTransport } from "../../src/mail/smtp.js";
import { eachDatabase, operator } from "../support/server.js";
import { ownMailingServer, useMailingServer } from "./mailbox.js";

describe("an invitation", () => {
  const server = useMailingServer({ settings: { siteName: "Küche", mailFrom: "Team <team@example.org>" } });

  it("is mailed in the user's language, and its link is not shown to the administrator", async () => {
    const user = await server.addUser({ password: undefined, locale: "de-AT" });
    expect(await server.core.builtIn.links.invite(operator, user.sub)).toMatchObject({
      url: null,
      mailedTo: user.email,
    });
    const [mail] = await server.mailTo(user.email);
    expect([mail.subject, mail.header("From")]).toEqual(["Deine Einladung zu Küche", "Team <team@example.org>"]);
    expect(mail.body).toContain("7 Tage gültig");
    expect((await (await server.browser().open(mail.link)).submit({ password: "my own words" })).path).toBe("/account");
    expect(await server.mailTo(user.email)).toHaveLength(1);
  });

  it.each([{ email: null }, { emailVerified: false }])("is handed to the administrator for %j", async (input) => {
    const { sub } = await server.addUser(input);
    expect(await server.core.builtIn.links.invite(operator, sub)).toMatchObject({
      url: expect.stringContaining("/invitation?token="),
      mailedTo: null,
    });
  });

  it.each(["a@example.org\r\nBcc: b@example.org", "a@example.org, b@example.org", "A <a@example.org>", "a@b@c"])(
    "cannot be addressed to %j",
    (email) => expect(server.addUser({ email })).rejects.toThrow("email: Use an address"),
  );
});

eachDatabase((database) => {
  it("keeps mail, sealed, while the mail server is down, reports that, and sends it once with a live link", async () => {
    const server = await ownMailingServer({ database });
    const user = await server.addUser();
    await server.mailbox.close();
    await server.core.builtIn.links.reset(operator, user.sub);
    expect(await server.mailTo(user.email)).toEqual([]);
    expect(await server.core.activity.list({ category: "delivery" }, 1)).toMatchObject([
      { action: "mail.failed", sub: user.sub, cause: expect.stringContaining("ECONNREFUSED") },
    ]);
    const waiting = await server.core.store.outbox.due("mail", Number.MAX_SAFE_INTEGER, 10);
    expect(waiting).toHaveLength(1);

    await server.stop();
    server.clock.advance(2 * DAY);
    await server.mailbox.open();
    await server.restart();
    const link = await server.lastLinkTo(user.email);
    expect(JSON.stringify(waiting)).not.toContain(new URL(link).searchParams.get("token"));
    expect((await server.browser().open(link)).status).toBe(200);
    server.clock.advance(HOUR);
    expect((await server.browser().open(link)).status).toBe(400);
    expect(await server.mailTo(user.email)).toHaveLength(1);
  });
});

it.each([
  ["550 5.1.1 User unknown", "mail.refused", 0],
  ["553 5.1.3 Bad recipient address syntax", "mail.refused", 0],
  ["450 4.1.1 Try again later", "mail.failed", 1],
  ["554 5.7.1 Relay access denied", "mail.failed", 1],
  ["550 5.1.8 Sender address rejected", "mail.failed", 1],
  ["550 No", "mail.failed", 1],
])("logs the reply %j as %s, and sends %i later", async (reply, action, sentLater) => {
  const server = await ownMailingServer();
  const user = await server.addUser();
  server.mailbox.refusals.set(user.email, reply);
  await server.core.builtIn.links.reset(operator, user.sub);
  await server.core.outbox.deliverDue();
  expect(await server.core.activity.list({ category: "delivery" }, 1)).toMatchObject([
    { action, sub: user.sub, cause: expect.stringContaining(reply) },
  ]);
  server.mailbox.refusals.clear();
  server.clock.advance(HOUR);
  expect(await server.mailTo(user.email)).toHaveLength(sentLater);
});

it.each([
  ["smtp://mail.example:587", true],
  ["smtp://mail.example:25?requireTLS=false", false],
  ["smtp://localhost:25", false],
])("requires TLS of %s: %s", async (url, required) => {
  const { options } = await openTransport(url);
  expect(options.requireTLS ?? false).toBe(required);
});
