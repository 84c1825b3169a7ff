import { spawn } from "node:child_process";
import { once } from "node:events";
import { stripVTControlCharacters } from "node:util";
import { describe, expect, it, onTestFinished } from "vitest";
import { builtCommand, useInstallation } from "../support/process.js";
import { needing, programPath } from "../support/programs.js";

const [ENTER, DOWN, CLEAR_LINE, CTRL_C] = ["\r", "\x1b[B", "\x15", "\x03"];

describe("on a terminal", needing("script"), () => {
  const site = useInstallation();

  /** Waits for each text in turn, and then types its keys. */
  async function converse(line: string, dialogue: [awaited: string, keys: string][]) {
    const command = `stty cols 120 rows 40; exec "${process.execPath}" "${builtCommand}" ${line}`;
    const env = { PATH: process.env.PATH, TERM: "xterm", ...site.env };
    const child = spawn(programPath("script"), ["-qec", command, "/dev/null"], { cwd: site.folder, env });
    onTestFinished(() => void child.kill());
    const closed = once(child, "close");
    let [written, read] = ["", 0];
    child.stdout.setEncoding("utf8").on("data", (text) => {
      written += text;
    });
    for (const [awaited, keys] of dialogue) {
      await expect.poll(() => stripVTControlCharacters(written.slice(read))).toContain(awaited);
      read = written.length;
      child.stdin.write(keys);
    }
    return { code: (await closed)[0], screen: stripVTControlCharacters(written) };
  }

  it("asks for a client, and again after a mistake", async () => {
    const { code, screen } = await converse("oauth-client add", [
      ["Identifier", `shop${ENTER}`],
      ["Name", ENTER],
      ["Which app", ENTER],
      ["Confidential?", "y"],
      ["Grant types", ENTER],
      ["Redirect URIs", `http://shop.example/${ENTER}`],
      ["must be https", `${CLEAR_LINE}https://shop.example/a, https://shop.example/b,app.example:/c${ENTER}`],
      ["Scopes", `${DOWN} ${ENTER}`],
    ]);
    expect({ code, screen }).toEqual({ code: 0, screen: expect.stringMatching(/Secret: \w{64}/) });
    expect(await site.withCore((core) => core.clients.get("shop"))).toMatchObject({
      name: "shop",
      redirectUris: ["https://shop.example/a", "https://shop.example/b", "app.example:/c"],
      scopes: ["openid", "email"],
    });
  });

  it("asks for a user, and never shows the password", async () => {
    const { screen } = await converse("user add", [
      ["User name", `ada${ENTER}`],
      ["Email", ENTER],
      ["Given name", `Ada${ENTER}`],
      ["Family name", ENTER],
      ["Administrator?", ENTER],
      ["Password", `analytical engine${ENTER}`],
      ["Once more", `analytical engine${ENTER}`],
    ]);
    expect(screen).not.toContain("analytical");
    const attempt = { username: "ada", password: "analytical engine", address: "127.0.0.1" };
    expect(await site.withCore((core) => core.builtIn.checkPassword(attempt))).toMatchObject({ outcome: "accepted" });
  });

  it("changes nothing after Ctrl-C, or when a removal is not confirmed", async () => {
    const { sub } = await site.addUser({ password: undefined });
    expect((await converse("region add", [["Name", CTRL_C]])).code).toBe(130);
    expect((await converse(`user remove --sub ${sub}`, [["for good?", ENTER]])).code).toBe(130);
    expect(await site.withCore((core) => core.builtIn.users.find(sub))).toBeDefined();
  });
});
