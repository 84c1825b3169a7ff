import { describe, expect, it } from "vitest";
import { violations } from "../support/axe.js";
import { logIn, useChromium } from "../support/chromium.js";
import { needing } from "../support/programs.js";
import { eachDatabase, useServer } from "../support/server.js";
import { Phone, recoveryCodesOn } from "./authenticators.js";

async function plugInAuthenticator(page) {
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("WebAuthn.enable");
  const options = {
    protocol: "ctap2",
    transport: "internal",
    hasResidentKey: true,
    hasUserVerification: true,
    isUserVerified: true,
  };
  const { authenticatorId } = await devtools.send("WebAuthn.addVirtualAuthenticator", { options });
  return {
    setVerified: (isUserVerified: boolean) =>
      devtools.send("WebAuthn.setUserVerified", { authenticatorId, isUserVerified }),
  };
}

describe("in Chromium", needing("chromium"), () => {
  const chromium = useChromium();

  eachDatabase((database) => {
    const server = useServer({ database, path: "/sso" });

    async function openSecurity(page) {
      const user = await server.addUser();
      await page.goto(`${server.issuer}/account/security`);
      await logIn(page, user);
      await page.waitForURL("**/sso/account/security");
      return user;
    }

    async function enrolPasskey(page) {
      const authenticator = await plugInAuthenticator(page);
      const user = await openSecurity(page);
      await page.fill("#passkey-name", "Laptop");
      await page.getByRole("button", { name: "Add a passkey" }).click();
      await page.getByRole("link", { name: "Continue" }).waitFor();
      return { user, authenticator };
    }

    it("a passkey is enrolled, and then signs in by itself through autofill", async () => {
      const page = await chromium.page();
      const { user } = await enrolPasskey(page);
      expect(recoveryCodesOn({ text: await page.innerText("main") })).toHaveLength(10);
      expect(await violations(page)).toEqual([]);
      await page.getByRole("link", { name: "Continue" }).click();
      await page.getByText("Change", { exact: true }).click();
      expect(await violations(page)).toEqual([]);

      await page.context().clearCookies();
      // The virtual authenticator picks the passkey that autofill offers, as a user would.
      await page.goto(`${server.issuer}/account`, { waitUntil: "commit" });
      await page.waitForURL("**/sso/account");
      expect((await server.core.builtIn.sessions.ofUser(user.sub))[0].amr).toEqual(["hwk", "mfa"]);
    });

    it("without autofill, the button signs in, and so does the passkey after a password", async () => {
      const page = await chromium.page();
      await page.addInitScript("PublicKeyCredential.isConditionalMediationAvailable = async () => false");
      const { user, authenticator } = await enrolPasskey(page);
      const button = page.getByRole("button", { name: "Sign in with a passkey" });
      await page.context().clearCookies();
      await page.goto(`${server.issuer}/account`);
      await button.click();
      await page.waitForURL("**/sso/account");

      await page.context().clearCookies();
      await page.goto(`${server.issuer}/account`);
      await logIn(page, user);
      await page.waitForURL("**/login/second-factor?*");
      expect(await violations(page)).toEqual([]);
      await button.click();
      await page.waitForURL("**/sso/account");
      expect((await server.core.builtIn.sessions.ofUser(user.sub))[0].amr).toEqual(["pwd", "hwk", "mfa"]);

      await page.context().clearCookies();
      await authenticator.setVerified(false);
      await page.goto(`${server.issuer}/account`);
      await button.click();
      await expect.poll(() => page.getByRole("alert").innerText()).toContain("did not work");
    });

    it.each([true, false])("an authenticator app is set up (JavaScript: %s)", async (javaScriptEnabled) => {
      const page = await chromium.page({ javaScriptEnabled });
      const user = await openSecurity(page);
      await page.getByRole("link", { name: "Set up an app" }).click();
      await page.waitForURL("**/security/app");
      if (javaScriptEnabled) expect(await violations(page)).toEqual([]);
      expect(await page.locator("img.qr").evaluate((image) => image.naturalWidth)).toBeGreaterThan(0);
      await page.fill("[name=code]", Phone.scanning(server, { text: await page.innerText("main") }).code());
      await page.press("[name=code]", "Enter");
      await page.getByRole("link", { name: "Continue" }).waitFor();
      expect((await server.core.factors.summary(user.sub)).oneTimeCodes).toBe(true);
    });
  });
});
