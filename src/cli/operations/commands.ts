import type { Command } from "commander";
import { withExamples } from "../help.js";

/** The commands that run and look after an installation. */
export function addOperationsCommands(program: Command): void {
  withExamples(program.command("serve"), ["serve", "PORTICO_ISSUER=https://login.example.org portico serve"])
    .description("run the server; the first start creates the database and the keys")
    .action(async (_options, command) => (await import("./serve.js")).serve(command));

  withExamples(program.command("migrate"), ["migrate"])
    .description("bring the database's schema up to date, as serve does when it starts")
    .action(async (_options, command) => (await import("./database.js")).migrateCommand(command));

  withExamples(program.command("doctor"), ["doctor", "doctor --json"])
    .description("check the settings, keys, database, proxy and mail server, and change nothing")
    .action(async (_options, command) => (await import("./doctor.js")).doctor(command));

  withExamples(program.command("backup"), ["backup", "backup /mnt/backups/portico-monday"])
    .description("save the database and the keys, also while the server runs")
    .argument("[folder]", "a new or empty folder (default: one under backups/ in the data folder)")
    .action(async (folder, _options, command) => (await import("./database.js")).backupCommand(command, folder));

  withExamples(program.command("restore"), ["restore /mnt/backups/portico-monday"])
    .description("fill an empty installation, on either database, from a backup")
    .argument("<folder>", "a folder that portico backup wrote")
    .action(async (folder, _options, command) => (await import("./database.js")).restoreCommand(command, folder));

  withExamples(program.command("copy-to-postgres"), [
    "PORTICO_DATABASE_URL=postgres://portico@db.example.org/portico portico copy-to-postgres",
  ])
    .description("copy the data folder's SQLite database into an empty PostgreSQL database")
    .action(async (_options, command) => (await import("./database.js")).copyCommand(command));
}
