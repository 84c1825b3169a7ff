import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { promisify } from "node:util";
import { expect, it } from "vitest";
import { walk } from "../support/app.js";
import { builtCommand, ownInstallation } from "../support/process.js";
import { needing } from "../support/programs.js";
import { referenceIn } from "../support/refusals.js";

const guide = readFileSync(new URL("../../docs/integration.md", import.meta.url), "utf8");
const steps = [...guide.matchAll(/```sh\n(.*?)```(?:\s*```json\n(.*?)```)?/gs)];

/** In the guide's answers, "…" stands for any text. */
function asPattern(_: string, value: unknown) {
  if (typeof value !== "string" || !value.includes("…")) return value;
  return expect.stringMatching(`^${value.replace(/[()]/g, "\\$&").replace("…", ".+")}$`);
}

it("runs each command of the integration guide, with the answer that it shows", {
  ...needing("curl", "openssl"),
  timeout: 240_000,
}, async () => {
  const installation = await ownInstallation();
  const server = await installation.serve();
  const [user, browser] = [await installation.addUser({ username: "ada", email: "ada@example.org" }), server.browser()];
  const env = { PATH: process.env.PATH, ...installation.env, ISSUER: server.issuer, PASSWORD: user.password };
  const prelude = `set -eu; portico() { "${process.execPath}" "${builtCommand}" "$@"; }`;
  const printed = [];

  for (const [, commands, shown] of steps) {
    const script = `${prelude}\n${commands}printf '\\0%s' "\${VERIFIER-}"`;
    const { stdout } = await promisify(execFile)("sh", ["-c", script], { env, cwd: installation.dataDir });
    const [output, VERIFIER] = stdout.split("\0");
    const answer = JSON.parse(/^\{.*\}/ms.exec(output)?.[0] ?? "{}");
    if (shown) expect(answer, commands).toMatchObject(JSON.parse(shown, asPattern));
    else expect(answer, commands).not.toHaveProperty("error");

    for (const [name, value] of Object.entries({ ...answer, VERIFIER })) env[name.toUpperCase()] = String(value);
    if (answer.error) {
      env.REFERENCE = referenceIn({ body: answer });
      await expect.poll(() => installation.withCore((core) => core.activity.explain(env.REFERENCE))).toBeDefined();
    }
    const link = output.startsWith(server.issuer) ? output.trim() : answer.verification_uri_complete;
    const page = link && (await walk(await browser.open(link), user));
    if (page?.location) env.CODE = page.callback.code;
    printed.push(page?.location ?? output);
  }

  expect(printed).toContain("http://localhost:3000/");
  expect(printed.at(-1)).toContain("it has 65 characters, not 64");
  await server.stop();
  const { keys } = (await (await installation.serve()).get("/.well-known/jwks.json")).body;
  expect(keys[0].kid).toBe("2");
});
