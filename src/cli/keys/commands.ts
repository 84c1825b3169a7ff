import type { Command } from "commander";
import { lazily } from "../action.js";
import { yesFlag } from "../flags.js";
import { withExamples } from "../help.js";

const actions = () => import("./actions.js");

export function addKeyCommands(program: Command): void {
  const group = withExamples(program.command("keys").description("manage the keys that sign tokens"), ["keys rotate"]);
  const command = (name: string, description: string, example: string): Command =>
    withExamples(group.command(name).description(description), [`keys ${name} ${example}`.trim()]);

  command("list", "list the signing keys", "--json").action(lazily(actions, "list"));
  command("rotate", "publish new keys now, and sign with them once apps have had time to fetch them", "").action(
    lazily(actions, "rotate"),
  );
  command("revoke", "stop trusting a key that has leaked, at once", "--kid 1")
    .requiredOption("--kid <kid>", 'which key: see "keys list"')
    .addOption(yesFlag())
    .action(lazily(actions, "revoke"));
}
