import type { Command } from "commander";

/** Ends the command's `--help` with examples. One that does not name the program itself gets "portico " in front. */
export function withExamples(command: Command, examples: string[]): Command {
  const lines = examples.map((example) => `  ${/\bportico /.test(example) ? example : `portico ${example}`}`);
  return command.addHelpText("after", `\nExamples:\n${lines.join("\n")}`);
}
