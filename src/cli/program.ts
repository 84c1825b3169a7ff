import { readFileSync } from "node:fs";
import { Command } from "commander";
import { withExamples } from "./help.js";
import { printableLines } from "./output.js";

/** Declares every command. What a command does is loaded only when it runs, so that `serve` starts lean. */
export function createProgram(): Command {
  const { version } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
  const program = new Command("portico")
    .description("An OAuth 2.0 and OpenID Connect server. Settings come from PORTICO_* variables and ./.env.")
    .version(version)
    .option("--json", "print one JSON value on stdout and nothing else")
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: (text, write) => write(printableLines(text)) })
    .showHelpAfterError("Add --help to see the flags and examples.")
    .exitOverride();

  return withExamples(program, ["serve"]);
}
