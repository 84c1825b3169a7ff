import { expect } from "vitest";
import type { Installation } from "../support/process.js";

type Options = Parameters<Installation["run"]>[1];

/** Splits at spaces, except inside double quotes. */
export function words(line: string) {
  return [...line.matchAll(/"([^"]*)"|\S+/g)].map(([word, quoted]) => quoted ?? word);
}

export function commandsOn(site: Installation) {
  async function succeeding(line: string, options?: Options) {
    const result = await site.run(words(line), options);
    expect(result.code, result.stderr).toBe(0);
    return result;
  }
  return {
    text: async (line: string, options?: Options) => (await succeeding(line, options)).stdout,
    json: async (line: string, options?: Options) => (await succeeding(`${line} --json`, options)).json,
    /** The message of a command that must fail cleanly. */
    async error(line: string, options?: Options) {
      const { code, stdout, stderr } = await site.run(words(line), options);
      expect({ code, stdout }).toEqual({ code: 1, stdout: "" });
      expect(stderr).not.toMatch(/^\s+at /m);
      return stderr;
    },
  };
}
