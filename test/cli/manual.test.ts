import { readFileSync } from "node:fs";
import type { Command } from "commander";
import { describe, expect, it } from "vitest";
import { createProgram } from "../../src/cli/program.js";
import { clientChanges } from "../../src/clients/client.js";
import { environmentName, parseSettings, settingNames } from "../../src/config/settings.js";
import { words } from "./commands.js";

function commandsOf(group: Command): Command[] {
  return group.commands.flatMap((child) => (child.commands.length > 0 ? commandsOf(child) : [child]));
}

const pathOf = (command: Command): string => `${command.parent ? `${pathOf(command.parent)} ` : ""}${command.name()}`;
const commands = commandsOf(createProgram());

function examplesOf(command: Command) {
  const help: string[] = [];
  command.configureOutput({ writeOut: (text) => help.push(text) }).outputHelp();
  return (
    help
      .join("")
      .split("Examples:")[1]
      ?.match(/(?<= )portico [^<>\n]+/g) ?? []
  );
}

/** The command that this line would run. */
async function parsed(line: string) {
  const program = createProgram();
  let reached: string;
  for (const command of commandsOf(program)) {
    command.action(() => {
      reached = pathOf(command);
    });
  }
  await program.parseAsync(words(line).slice(1), { from: "user" });
  return reached;
}

describe("--help", () => {
  it("gives every command examples that it accepts", async () => {
    for (const command of commands) {
      const reached = await Promise.all(examplesOf(command).map(parsed));
      expect(new Set(reached)).toEqual(new Set([pathOf(command)]));
    }
  });
});

describe("docs/cli.md and docs/import.md", () => {
  const pages = readFileSync("docs/cli.md", "utf8") + readFileSync("docs/import.md", "utf8");

  it("name every command, flag and client setting", () => {
    const flags = commands.flatMap(({ options }) => options.filter(({ hidden }) => !hidden).map(({ long }) => long));
    const settings = Object.keys(clientChanges.shape).map((name) => `\`${name}\``);
    expect([...commands.map(pathOf), ...flags, ...settings].filter((name) => !pages.includes(name))).toEqual([]);
  });

  it("show only commands that are accepted", async () => {
    const lines = pages.match(/^portico [^<>\n]+/gm);
    expect(lines.length).toBeGreaterThan(5);
    for (const line of lines) expect(line).toContain(await parsed(line));
  });
});

describe("docs/settings.md", () => {
  it("lists exactly the settings, each with its default", () => {
    const rows = readFileSync("docs/settings.md", "utf8").matchAll(/^\| `(PORTICO_\w+)` \| `?(.*?)`? \|/gm);
    const defaults = { ...parseSettings({}), dataDir: "./data" };
    expect(parseSettings({ dataDir: defaults.dataDir })).toEqual(parseSettings({}));
    expect(Object.fromEntries([...rows].map(([, name, value]) => [name, value]))).toEqual(
      Object.fromEntries(settingNames.map((name) => [environmentName(name), String(defaults[name] ?? "") || "none"])),
    );
  });
});
