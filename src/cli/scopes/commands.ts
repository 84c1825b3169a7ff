import type { Command } from "commander";
import { lazily } from "../action.js";
import { yesFlag } from "../flags.js";
import { withExamples } from "../help.js";

const actions = () => import("./actions.js");

const NAME = ["--name <name>", "as apps ask for it"] as const;
const DESCRIPTION = ["--description <text>", "shown at consent"] as const;

export function addScopeCommands(program: Command): void {
  const group = program.command("scope").description("manage your own scopes, for APIs");
  withExamples(group, ['scope add --name orders:read --description "See your orders"']);
  const command = (name: string, description: string, example: string): Command =>
    withExamples(group.command(name).description(description), [`scope ${name} ${example}`]);

  command("list", "list the standard scopes and your own", "--json").action(lazily(actions, "list"));
  command("add", "add a scope; without flags on a terminal, it asks", '--name orders:read --description "See orders"')
    .option(...NAME)
    .option(...DESCRIPTION)
    .action(lazily(actions, "add"));
  command("update", "change the description of a scope", '--name orders:read --description "See your orders"')
    .requiredOption(...NAME)
    .requiredOption(...DESCRIPTION)
    .action(lazily(actions, "update"));
  command("remove", "remove a scope, also from the clients that have it", "--name orders:read")
    .requiredOption(...NAME)
    .addOption(yesFlag())
    .action(lazily(actions, "remove"));
}
