import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { adminApi } from "../../src/admin/api/admin-api.js";
import { adminPages } from "../../src/admin/pages/index.js";
import { createApp } from "../../src/app.js";
import { createProgram } from "../../src/cli/program.js";
import { clientChanges } from "../../src/clients/client.js";
import { environmentName, parseSettings, settingNames } from "../../src/config/settings.js";
import { createPortico } from "../../src/index.js";
import { operationsRoutes } from "../../src/operations/routes.js";
import { listPresets } from "../../src/presets/presets.js";
import { createView } from "../../src/web/view.js";
import { useServer } from "../support/server.js";

const read = (path: string) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");

/** A line may be added to these files (`vitest -u`). Changing or removing one breaks someone's program. */
function expectPinned(name: string, lines: string[]) {
  return expect(`${[...new Set(lines)].sort().join("\n")}\n`).toMatchFileSnapshot(`surface/${name}.txt`);
}

function commandLines(command, path = "portico"): string[] {
  const argumentNames = command.registeredArguments.map((argument) => `${path} <${argument.name()}>`);
  return [
    path,
    ...argumentNames,
    ...command.options.map(({ flags }) => `${path} ${flags}`),
    ...command.commands.flatMap((child) => commandLines(child, `${path} ${child.name()}`)),
  ];
}

/** Types leave no trace at run time, so they are read from the entry's export lists. */
function exportedTypes(source: string) {
  return [...source.matchAll(/^export (type )?\{([^}]*)\}/gm)].flatMap(([, onlyTypes, list]) =>
    list
      .split(",")
      .map((name) => name.trim())
      .filter((name) => name && (onlyTypes || name.startsWith("type ")))
      .map((name) => `type ${name.replace("type ", "")}`),
  );
}

describe("the public surface", () => {
  const server = useServer({ settings: { metricsToken: "a token of some length" } });

  it("keeps its exports", async () => {
    const entries = [
      ["portico", "src/index.ts", await import("../../src/index.js")],
      ["portico/api", "src/api/index.ts", await import("../../src/api/index.js")],
    ] as const;
    const { exports, bin } = JSON.parse(read("package.json"));
    const lines = [
      ...Object.keys(exports).map((path) => `entry ${path}`),
      ...Object.keys(bin).map((name) => `bin ${name}`),
    ];
    for (const [entry, file, values] of entries) {
      lines.push(...[...Object.keys(values), ...exportedTypes(read(file))].map((name) => `${entry}: ${name}`));
    }
    const portico = await createPortico({
      issuer: server.issuer,
      dataDir: server.settings.dataDir,
      logLevel: "silent",
    });
    await portico.close();
    await expectPinned("exports", [...lines, ...Object.keys(portico).map((name) => `createPortico(): ${name}`)]);
  });

  it("keeps its commands, flags and presets", async () => {
    await expectPinned("commands", [
      ...commandLines(createProgram()),
      ...listPresets().map(({ name }) => `preset ${name}`),
    ]);
  });

  it("keeps its settings and their defaults", async () => {
    const defaults = { ...parseSettings({}), dataDir: "./data" };
    const settings = settingNames.map((name) => `${environmentName(name)} ${JSON.stringify(defaults[name] ?? null)}`);
    await expectPinned("settings", [...settings, ...Object.keys(clientChanges.shape).map((name) => `client ${name}`)]);
  });

  it("keeps its routes", async () => {
    const { core } = server;
    const pages = [...(await createApp(core)).routes, ...adminPages(core, createView(core)).routes];
    const api = Object.entries(adminApi(core).document().paths).flatMap(([path, methods]) =>
      Object.keys(methods).map((method) => `/api${path} ${method.toUpperCase()}`),
    );
    await expectPinned("routes", [
      ...pages.filter(({ path }) => !path.endsWith("*")).map(({ method, path }) => `${path} ${method}`),
      ...api,
      ...[...operationsRoutes(core, { measure() {}, render: undefined }).keys()].map((path) => `${path} GET`),
    ]);
  });
});
