import type { Command } from "commander";
import { lazily } from "../action.js";
import { count, pastTime } from "../flags.js";
import { withExamples } from "../help.js";

const actions = () => import("./actions.js");

export function addActivityCommands(program: Command): void {
  withExamples(program.command("activity").description("list sign-ins, refusals and changes, newest first"), [
    "activity --category refusal --since 1h",
    "activity --user ada --client wiki",
  ])
    .option("--category <name>", "admin, account, sign-in, refusal or delivery")
    .option("--action <name>", "such as client.added, or a refusal's error code")
    .option("--user <name>", "whom it concerns: a user name, address or sub")
    .option("--client <id>", "the client's identifier")
    .option("--actor <id>", 'who did it: a sub, or "command line"')
    .option("--address <ip>", "where the request came from")
    .option("--since <time>", "such as 15m, 7d or 2031-03-03T14:05Z", pastTime)
    .option("--until <time>", "in the same forms", pastTime)
    .option("--limit <number>", "how many entries", count, 50)
    .action(lazily(actions, "list"));

  withExamples(program.command("explain").description("give the exact cause of a refusal, and how to mend it"), [
    "explain 7K3M-Q9XD",
  ])
    .argument("<reference>", "from the error page, or from error_description")
    .action(lazily(actions, "explain"));
}
