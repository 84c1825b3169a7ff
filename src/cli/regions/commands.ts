import type { Command } from "commander";
import { lazily } from "../action.js";
import { wholeNumber, yesFlag } from "../flags.js";
import { withExamples } from "../help.js";

const actions = () => import("./actions.js");

const USER = ["--user <username>", "a user name or address"] as const;

export function addRegionCommands(program: Command): void {
  const group = program.command("region").description("manage the groups that decide who gets into an app");
  withExamples(group, ["region add --id 741 --name Köln", "region join --id 741 --user ada"]);

  const command = (name: string, description: string, example: string): Command =>
    withExamples(group.command(name).description(description), [`region ${name} ${example}`]);
  const aboutOne = (name: string, description: string, example: string): Command =>
    command(name, description, example)
      .option("--id <number>", "which region", wholeNumber)
      .option("--name <text>", "which region: in place of --id");

  command("list", "list the regions", "--json").action(lazily(actions, "list"));
  command("add", "add a region; without flags on a terminal, it asks", "--id 741 --name Köln")
    .option("--id <number>", "default: the next that was never used", wholeNumber)
    .option("--name <text>")
    .action(lazily(actions, "add"));
  command("update", "rename a region", "--id 741 --name Cologne")
    .requiredOption("--id <number>", "which region", wholeNumber)
    .requiredOption("--name <text>", "the new name")
    .action(lazily(actions, "update"));
  aboutOne("remove", "remove a region; clients that require it stay closed", "--id 741")
    .addOption(yesFlag())
    .action(lazily(actions, "remove"));
  aboutOne("members", "list the members of a region", "--id 741").action(lazily(actions, "members"));
  aboutOne("join", "make a user a member", "--id 741 --user ada --ambassador")
    .requiredOption(...USER)
    .option("--ambassador", "and an ambassador")
    .option("--no-ambassador", "and no longer an ambassador")
    .action(lazily(actions, "join"));
  aboutOne("leave", "end a membership, and the sign-ins that needed it", "--id 741 --user ada")
    .requiredOption(...USER)
    .action(lazily(actions, "leave"));
}
