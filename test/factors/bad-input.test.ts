import { expect, it } from "vitest";
import { eachDatabase, useServer } from "../support/server.js";
import { SoftPasskey, userWithPasskey } from "./authenticators.js";

const garbage = "\0'\"<\u{1f600}";

eachDatabase((database) => {
  const server = useServer({ database });

  it("answers garbage in the forms of the factors without a server error", async () => {
    const { user, browser } = await userWithPasskey(server);
    const pages = [
      await browser.open("/account/security"),
      await browser.open("/account/security/app"),
      await server.browser().login(user),
      await server.browser().open("/login?client_id=%00&login_hint=%00"),
    ];
    for (const page of pages) {
      for (const form of page.forms.filter(({ action }) => !action.includes("logout"))) {
        for (const name of form.names.filter((name) => name !== "csrf")) {
          const answer = await page.send(form, { [name]: garbage });
          expect(answer.status, `${name}: ${answer}`).toBe(400);
        }
      }
    }
  });

  it("refuses a passkey's answer with any part missing or broken", async () => {
    const { browser, passkey } = await userWithPasskey(server);
    const [security, login] = [await browser.open("/account/security"), await server.browser().open("/login")];
    const cases = [
      [security, new SoftPasskey().create(security), ["attestationObject"]],
      [login, passkey.get(login), ["authenticatorData", "signature"]],
    ] as const;
    for (const [page, json, parts] of cases) {
      const answer = JSON.parse(json);
      for (const part of parts) {
        for (const value of [undefined, "", "oA", 7, garbage]) {
          const credential = JSON.stringify({ ...answer, response: { ...answer.response, [part]: value } });
          expect((await page.submit({ credential })).status, `${part}: ${value}`).toBe(400);
        }
      }
    }
  });
});
