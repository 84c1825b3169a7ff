import type { Command } from "commander";
import type { Core } from "../core.js";
import { print } from "./output.js";

/** What a command has to say: `value` with `--json`, else `lines`. */
export interface Result {
  value: unknown;
  lines: readonly string[];
}

/** Each action states the flags that its command declares. It gives no result if it has written its output itself. */
type Action = (core: Core, flags: never, command: Command) => Promise<Result | undefined>;

/** A handler for commander that loads the action and opens the installation only when the command runs. */
export function lazily<Name extends string>(
  load: () => Promise<Record<NoInfer<Name>, Action>>,
  name: Name,
): (this: Command) => Promise<void> {
  return async function () {
    const [actions, { openInstallation }] = await Promise.all([load(), import("./installation.js")]);
    const core = await openInstallation();
    try {
      const result = await actions[name](core, this.opts() as never, this);
      if (result) print(this, result.value, result.lines);
    } finally {
      await core.close();
    }
  };
}
