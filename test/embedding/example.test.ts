import { spawn } from "node:child_process";
import { once } from "node:events";
import { describe, expect, it, onTestFinished } from "vitest";
import { approve, useChromium } from "../support/chromium.js";
import { needing } from "../support/programs.js";

describe("npm run example:embedded", needing("chromium"), () => {
  const chromium = useChromium();

  it("signs the platform's user in to the sample app, and out of it by logging out of the platform", async () => {
    const example = spawn(process.execPath, ["examples/dist/embedded/main.js"], {
      stdio: ["ignore", "pipe", "inherit"],
    });
    const exited = once(example, "exit");
    onTestFinished(async () => void (example.kill() && (await exited)));
    const [app, platform] = String((await Promise.race([once(example.stdout, "data"), exited]))[0]).match(/http:\S+/g);

    const page = await chromium.page();
    await page.goto(app);
    await page.getByRole("link", { name: "Sign in" }).click();
    await page.getByRole("button", { name: "Sample Staff" }).click();
    await approve(page);
    await page.waitForURL(`${app}/`);
    expect(await page.textContent("main")).toContain('region_ids["741"]');
    expect(await page.textContent("main")).toContain("staff@example.org");
    expect((await fetch(`${platform}/api/me`)).status).toBe(401);

    await page.goto(platform);
    await page.getByRole("button", { name: "Log out" }).click();
    await page.getByRole("link", { name: "Log in" }).waitFor();
    await expect.poll(async () => (await page.request.get(app)).text()).not.toContain("staff@example.org");
  }, 120_000);
});
