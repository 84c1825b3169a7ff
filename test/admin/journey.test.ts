import { describe, expect, it } from "vitest";
import { ownMailingServer } from "../accounts/mailbox.js";
import { App } from "../support/app.js";
import { approve, logIn, useChromium } from "../support/chromium.js";
import { needing } from "../support/programs.js";
import { ownReceiver } from "../support/receiver.js";
import { password } from "../support/server.js";

describe("In Chromium", needing("chromium"), () => {
  const chromium = useChromium();

  it("leads from the set-up link to a member who signs in to an app and withdraws its access", async () => {
    const server = await ownMailingServer({ path: "/sso" });
    const { url: redirectUri } = await ownReceiver();
    const admin = await chromium.page({ javaScriptEnabled: false });
    const click = (role, name) => admin.getByRole(role, { name, exact: true }).click();

    await admin.goto(await server.core.builtIn.setup.link());
    await logIn(admin, { username: "root", password });

    await click("link", "Regions");
    await admin.getByLabel("Name").fill("Köln");
    await click("button", "Create the region");

    await click("link", "Users");
    await click("link", "+ Invite a user");
    await admin.getByLabel("User name").fill("ada");
    await admin.getByLabel("Email address").fill("ada@example.org");
    await admin.getByLabel("Köln").check();
    await click("button", "Invite");
    await admin.getByText("The link is on its way to ada@example.org").waitFor();

    await click("link", "Clients");
    await click("link", "+ Create a new client");
    await admin.getByLabel("Client ID").fill("wiki");
    await admin.getByLabel("Name").fill("Wiki");
    await admin.getByLabel("Confidential").check();
    await admin.getByLabel("Redirect URIs").fill(redirectUri);
    await admin.getByRole("group", { name: "Scopes", exact: true }).getByLabel("groups").check();
    await admin.getByLabel("Köln").check();
    await click("button", "Create the client");
    const secret = await admin.getByText(/^[0-9a-f]{64}$/).textContent();
    const app = new App(server, { identifier: "wiki", secret, redirectUri });

    const ada = await chromium.page({ javaScriptEnabled: false });
    await ada.goto(await server.lastLinkTo("ada@example.org"));
    await ada.fill("[name=password]", password);
    await ada.press("[name=password]", "Enter");
    await ada.getByText("Sign out").waitFor();
    await ada.goto(app.authorizeUrl({ scope: "openid email groups", prompt: "login" }));
    await logIn(ada, { username: "ada", password });
    await approve(ada);
    await ada.waitForURL(`${redirectUri}?*`);
    const { body: tokens } = await app.exchange(new URL(ada.url()).searchParams.get("code"));
    expect((await app.userinfo(tokens.access_token)).body).toMatchObject({
      email: "ada@example.org",
      groups: ["Köln"],
    });

    await ada.goto(`${server.issuer}/account`);
    await ada.getByRole("button", { name: "Withdraw access: Wiki" }).click();
    await ada.getByText("No app has access").waitFor();
    expect((await app.userinfo(tokens.access_token)).status).toBe(401);

    const { body: refusal } = await app.refresh(tokens.refresh_token);
    await click("link", "Activity log");
    await admin.getByLabel("Reference").fill(refusal.error_description);
    await click("button", "Explain");
    await admin.getByText("its access was withdrawn").waitFor();
  }, 180_000);
});
