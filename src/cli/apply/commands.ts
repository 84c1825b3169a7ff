import type { Command } from "commander";
import { lazily } from "../action.js";
import { withExamples } from "../help.js";

export function addApplyCommand(program: Command): void {
  withExamples(program.command("apply").description("make clients, scopes, regions and the policy match a file"), [
    "apply portico.yaml --dry-run",
    "apply portico.yaml --prune",
  ])
    .argument("<file>", "YAML or JSON")
    .option("--dry-run", "show the difference and change nothing")
    .option("--prune", "also remove what a list in the file leaves out")
    .action(lazily(() => import("./actions.js"), "apply"));
}
