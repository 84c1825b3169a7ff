import { describe, expect, it } from "vitest";
import { execute, openReference, signIn } from "../api/reference-page.js";
import { violations } from "../support/axe.js";
import { useChromium } from "../support/chromium.js";
import { ownInstallation } from "../support/process.js";
import { needing } from "../support/programs.js";

describe("the admin API's reference page", { ...needing("chromium"), timeout: 180_000 }, () => {
  const chromium = useChromium();

  it("shows the command that lets it sign in, and then registers a client", async () => {
    const installation = await ownInstallation();
    const admin = await installation.addUser({ admin: true });
    const { issuer } = await installation.serve();
    const page = await chromium.page();
    const { origins, errors } = await openReference(page, `${issuer}/api/docs`);

    const command = await page.locator(".info .description pre").innerText();
    const [, ...args] = command.match(/"[^"]*"|[^\s\\]+/g).map((word) => word.replaceAll('"', ""));
    expect(await installation.run(args)).toMatchObject({ code: 0 });

    await signIn(page, admin);
    expect(await execute(page, "addClient")).toMatchObject({ status: 201, body: { identifier: "wiki" } });
    expect([[...origins], errors]).toEqual([[issuer], []]);
    expect(await violations(page)).toEqual([]);
  });
});
