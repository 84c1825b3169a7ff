import { expect, vi } from "vitest";
import { runProgram } from "../../src/cli/program.js";
import type { Installation } from "../support/process.js";

type Options = Parameters<Installation["run"]>[1];

/** Splits at spaces, except inside double quotes. */
export function words(line: string) {
  return [...line.matchAll(/"([^"]*)"|\S+/g)].map(([word, quoted]) => quoted ?? word);
}

/** Like `site.run`, but in this process, which saves loading Portico again for each command. */
async function runHere(site: Installation, args: string[], { env }: Options = {}) {
  const [folder, output] = [process.cwd(), { stdout: "", stderr: "" }];
  const spies = (["stdout", "stderr"] as const).map((name) =>
    vi.spyOn(process[name], "write").mockImplementation((text, written) => {
      output[name] += text;
      if (typeof written === "function") (written as () => void)();
      return true;
    }),
  );
  for (const name of Object.keys(process.env)) if (name.startsWith("PORTICO_")) vi.stubEnv(name, undefined);
  for (const [name, value] of Object.entries({ ...site.env, ...env })) vi.stubEnv(name, value);
  process.chdir(site.folder);
  try {
    await runProgram(args);
    return { code: process.exitCode ?? 0, ...output };
  } finally {
    process.exitCode = undefined;
    process.chdir(folder);
    vi.unstubAllEnvs();
    for (const spy of spies) spy.mockRestore();
  }
}

/** With `built`, and for any command that reads stdin, the built `portico` runs as a process of its own. */
export function commandsOn(site: Installation, { built = false } = {}) {
  const run = (line: string, options?: Options) =>
    built || options?.input !== undefined ? site.run(words(line), options) : runHere(site, words(line), options);

  async function succeeding(line: string, options?: Options) {
    const result = await run(line, options);
    expect(result.code, result.stderr).toBe(0);
    return result;
  }
  return {
    text: async (line: string, options?: Options) => (await succeeding(line, options)).stdout,
    json: async (line: string, options?: Options) => JSON.parse((await succeeding(`${line} --json`, options)).stdout),
    /** The message of a command that must fail cleanly. */
    async error(line: string, options?: Options) {
      const { code, stdout, stderr } = await run(line, options);
      expect({ code, stdout }).toEqual({ code: 1, stdout: "" });
      expect(stderr).not.toMatch(/^\s+at /m);
      return stderr;
    },
  };
}
