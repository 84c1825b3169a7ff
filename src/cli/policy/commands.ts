import type { Command } from "commander";
import { lazily } from "../action.js";
import { withExamples } from "../help.js";

const actions = () => import("./actions.js");

export function addPolicyCommands(program: Command): void {
  const example = "policy update --require-admin-second-factor";
  const group = withExamples(program.command("policy").description("the rules that hold for every client"), [example]);
  withExamples(group.command("show").description("show the policy"), ["policy show"]).action(lazily(actions, "show"));
  withExamples(group.command("update").description("change the policy"), [example])
    .option("--require-admin-second-factor", "administrators need a passkey or one-time code, and are led to enrol")
    .option("--no-require-admin-second-factor", "a password is enough for administrators")
    .action(lazily(actions, "update"));
}
