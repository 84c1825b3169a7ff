import { type Command, Option } from "commander";
import { lazily } from "../action.js";
import { addActiveFlags, addSwitches, count, yesFlag } from "../flags.js";
import { withExamples } from "../help.js";

const actions = () => import("./actions.js");
const access = () => import("./access.js");
const transfer = () => import("./transfer.js");

const NO_MAIL = ["--no-mail", "print the link even if it could be mailed"] as const;

function withFields(command: Command): Command {
  command
    .option("--email <address>", "it counts as verified")
    .option("--given-name <text>")
    .option("--family-name <text>")
    .option("--picture <url>", "the https address of an image")
    .option("--locale <tag>", "such as en-GB or de-DE")
    .option("--password-stdin", "read the password from standard input");
  addSwitches(command, { admin: "an administrator of Portico" });
  return addActiveFlags(command, "the user cannot sign in, and is signed out everywhere");
}

function addTransferCommands(group: Command): void {
  withExamples(group.command("import").description("add the users of a CSV or JSON file: all of them, or none"), [
    "user import members.csv --dry-run",
    "user import members.csv --create-regions",
  ])
    .argument("<file>", "or - for standard input")
    .option("--dry-run", "check the file and change nothing")
    .option("--create-regions", "create the regions that the file names and that do not exist")
    .option("--encoding <name>", "for a file that is neither Unicode nor Windows-1252, such as windows-1250")
    .action(lazily(transfer, "importFile"));

  withExamples(group.command("export").description("write every user as a file that import reads back"), [
    "user export --output users.csv",
    "user export --format json --no-password-hashes",
  ])
    .option("--output <file>", "a new file that only you can read (default: standard output)")
    .addOption(new Option("--format <format>", "default: csv, or json for a .json file").choices(["csv", "json"]))
    .option("--no-password-hashes", "leave out the password hashes")
    .action(lazily(transfer, "exportFile"));
}

export function addUserCommands(program: Command): void {
  const group = program.command("user").description("manage the people who sign in");
  withExamples(group, ["user add", "user list --search ada", "user check --username ada --client wiki"]);

  const aboutOne = (name: string, description: string, examples: string[]): Command =>
    withExamples(group.command(name).description(description), examples)
      .option("--username <name>", "whose: a user name or address")
      .option("--sub <id>", "whose: in place of --username");

  withExamples(group.command("list").description("list the users"), ["user list --search ada", "user list --json"])
    .option("--search <text>", "the start of a user name, address, full name or family name")
    .option("--limit <number>", "default: 100, and with --json all", count)
    .action(lazily(actions, "list"));

  aboutOne("show", "show a user with regions, second factors and apps", ["user show --username ada"]).action(
    lazily(actions, "show"),
  );

  const add = group
    .command("add")
    .description("add a user; without flags on a terminal, it asks")
    .option("--username <name>")
    .option("--sub <id>", "the id that apps see, for good (default: made from the user name)")
    .option("--invite", "issue a link with which the user chooses a password");
  withExamples(withFields(add), [
    "user add --username ada --email ada@example.org --given-name Ada --invite",
    "portico user add --username root --admin --password-stdin < password.txt",
  ]).action(lazily(actions, "add"));

  const update = aboutOne("update", 'change what the flags name; "" clears a value, --no-admin undoes --admin', [
    "user update --username ada --family-name Lovelace --admin",
    "user update --username ada --inactive",
  ]);
  withFields(update.summary("change a user").option("--new-username <name>", "rename the user; the sub stays")).action(
    lazily(actions, "update"),
  );

  aboutOne("remove", "remove a user; the sub is never given out again", ["user remove --username ada"])
    .addOption(yesFlag())
    .action(lazily(actions, "remove"));

  aboutOne("invite", "issue a link with which a new user chooses a password", ["user invite --username ada"])
    .option(...NO_MAIL)
    .action(lazily(access, "invite"));

  aboutOne("reset-password", "issue a link for choosing a new password", ["user reset-password --username ada"])
    .option(...NO_MAIL)
    .action(lazily(access, "resetPassword"));

  aboutOne("reset-factors", "remove a user's second factors, and sign them out", ["user reset-factors --username ada"])
    .addOption(yesFlag())
    .action(lazily(access, "resetFactors"));

  aboutOne("sign-out", "end a user's sessions, in every browser and app", ["user sign-out --username ada"]).action(
    lazily(access, "signOut"),
  );

  aboutOne("check", "say whether a user would get into an app, why, and with which claims", [
    "user check --username ada --client wiki",
  ])
    .requiredOption("--client <id>", "the client's identifier")
    .action(lazily(access, "check"));

  addTransferCommands(group);
}
