import { describe, expect, it } from "vitest";
import { approve, logIn, useChromium } from "../support/chromium.js";
import { needing } from "../support/programs.js";
import { useServer } from "../support/server.js";
import { startReceiver } from "./receiver.js";

// The plan's other cases are those of the Basic plan, in authorization.test.ts and tokens.test.ts.
describe("Form Post plan, in a browser", needing("chromium"), () => {
  const server = useServer();
  const chromium = useChromium();
  const state = `"><script>alert(1)</script> &amp; ü+%20`;

  async function open(params = {}, javaScriptEnabled = true) {
    const { origin, received } = await startReceiver();
    const app = await server.addClient({ redirectUris: [`${origin}/cb?tenant=1`] });
    const page = await chromium.page({ javaScriptEnabled });
    await page.goto(app.authorizeUrl({ response_mode: "form_post", state, ...params }));
    return { app, page, received };
  }

  it.each([
    ["by itself", true],
    ["by a button, without JavaScript", false],
  ])("posts the code and the state to the redirect URI %s (Form Post Response Mode §2)", async (_, javaScript) => {
    const { app, page, received } = await open({}, javaScript);
    await logIn(page, await server.addUser());
    await approve(page);
    if (!javaScript) await page.click(`form[action="${app.redirectUri}"] button`);
    await page.waitForURL(app.redirectUri);
    expect(received).toMatchObject([
      { method: "POST", url: "/cb?tenant=1", headers: { "content-type": "application/x-www-form-urlencoded" } },
    ]);
    expect(received[0].fields).toEqual({ code: expect.any(String), state, iss: server.issuer });
    expect((await app.exchange(received[0].fields.code)).status).toBe(200);
  });

  it("posts an error the same way", async () => {
    const { app, page, received } = await open({ prompt: "none" });
    await page.waitForURL(app.redirectUri);
    expect(received).toMatchObject([{ method: "POST", fields: { error: "login_required", state } }]);
  });
});
