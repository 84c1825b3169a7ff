import { readFileSync } from "node:fs";
import { Command } from "commander";
import { addActivityCommands } from "./activity/commands.js";
import { addApplyCommand } from "./apply/commands.js";
import { addClientCommands } from "./clients/commands.js";
import { reportFailure } from "./failure.js";
import { refuseSwallowedFlags } from "./flags.js";
import { withExamples } from "./help.js";
import { addKeyCommands } from "./keys/commands.js";
import { addOperationsCommands } from "./operations/commands.js";
import { printableLines } from "./output.js";
import { addPolicyCommands } from "./policy/commands.js";
import { addRegionCommands } from "./regions/commands.js";
import { addScopeCommands } from "./scopes/commands.js";
import { addUserCommands } from "./users/commands.js";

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

  program.commandsGroup("Run the server:");
  addOperationsCommands(program);
  program.commandsGroup("Administer it, also while it runs:");
  addClientCommands(program);
  addUserCommands(program);
  addRegionCommands(program);
  addScopeCommands(program);
  addKeyCommands(program);
  addPolicyCommands(program);
  addApplyCommand(program);
  program.commandsGroup("Find out what happened:");
  addActivityCommands(program);
  program.helpCommand("help [command]", "show the flags of a command, with examples");

  return withExamples(program, [
    "serve",
    "oauth-client add --preset mediawiki --url https://wiki.example --identifier wiki",
    "user add --username ada --email ada@example.org --invite",
    "user add --help",
  ]);
}

/** A failure is reported, and sets the process's exit code. */
export async function runProgram(args: string[]): Promise<void> {
  let running: Command | undefined;
  const program = createProgram().hook("preAction", (_program, command) => {
    running = command;
    refuseSwallowedFlags(command);
  });
  try {
    await program.parseAsync(args, { from: "user" });
  } catch (error) {
    process.exitCode = reportFailure(error, running);
  }
}
