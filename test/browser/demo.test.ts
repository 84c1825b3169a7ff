import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { approve, logIn, useChromium } from "../support/chromium.js";
import { needing } from "../support/programs.js";

describe("npm run demo", needing("chromium"), () => {
  const chromium = useChromium();

  it("signs in with the accounts that it prints, touches no real data and leaves nothing behind", async () => {
    const folder = mkdtempSync(join(tmpdir(), "portico-test-"));
    const env = { ...process.env, TMPDIR: folder, PORTICO_DATA_DIR: join(folder, "real") };
    const demo = spawn(process.execPath, ["examples/dist/demo/main.js"], { env, stdio: ["ignore", "pipe", "inherit"] });
    const exited = once(demo, "exit");
    onTestFinished(async () => {
      demo.kill();
      await exited;
      rmSync(folder, { recursive: true });
    });
    const printed = String((await Promise.race([once(demo.stdout, "data"), exited]))[0]);
    const [app, portico] = printed.match(/http:\S+/g);

    async function signIn(username: string) {
      const page = await chromium.page({ locale: "de", viewport: { width: 375, height: 700 } });
      await page.goto(app);
      expect(await page.$eval("section", (card) => card.scrollWidth - card.clientWidth)).toBe(0);
      await page.getByRole("link", { name: "Anmelden" }).click();
      await logIn(page, { username, password: new RegExp(`^  ${username} +(.+?)  `, "m").exec(printed)[1] });
      return page;
    }

    const member = await signIn("member");
    await approve(member);
    await member.waitForURL(`${app}/`);
    expect(await member.textContent("main")).toContain('region_ambassador["741"]');
    const guest = await signIn("guest");
    await guest.waitForURL(`${app}/**`);
    expect(await guest.textContent("main")).toContain("User not in required regions");

    demo.kill("SIGINT");
    expect(await exited).toEqual([0, null]);
    expect(readdirSync(folder)).toEqual([]);
    await expect(fetch(portico)).rejects.toThrow();
  }, 240_000);
});
