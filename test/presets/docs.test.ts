import { existsSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { parseSettings } from "../../src/config/settings.js";
import { listPresets, presetClient, presetConfiguration } from "../../src/presets/presets.js";
import { guide, guides } from "./guides.js";

const pages = readdirSync(guides)
  .map((file) => file.replace(/\.md$/, ""))
  .filter((name) => name !== "README");

describe.each(listPresets())("The page for $id", ({ id, exampleUrl, urlKind }) => {
  const choice = { preset: id, url: exampleUrl };
  const client = presetClient(choice);

  it("shows the command, and what it prints", () => {
    const page = guide(id);
    const [, identifier] = page
      .split(`oauth-client add --preset ${id} --url ${exampleUrl} --identifier `)[1]
      .match(/^(\S+)/);
    const registration = { client: { ...client, identifier }, secret: "SECRET", issuer: "https://login.example" };
    for (const { text, code } of presetConfiguration(choice, registration).steps) {
      expect(page.replace(/\s+/g, " ").replaceAll("`", "")).toContain(text.en);
      expect(page).toContain(`\n${code.replace(/"[\w-]{43}"/, '"RANDOM_KEY"')}\n\`\`\``);
    }
  });

  it.each([
    ["Redirect URIs", client.redirectUris],
    ["After sign-out", client.postLogoutRedirectUris],
    ["Back-channel logout", client.backchannelLogoutUri ? [client.backchannelLogoutUri] : []],
  ])("lists what is registered under %s", (heading, uris) => {
    const row = new RegExp(`^\\| ${heading} \\|(.*)\\|$`, "m").exec(guide(id))?.[1] ?? "";
    const listed = [...row.matchAll(/`(.+?)`/g)].map(([, path]) => (urlKind === "base" ? exampleUrl + path : path));
    expect(listed).toEqual(uris);
  });
});

describe.each(pages)("docs/apps/%s.md", (name) => {
  it("says whether it was run against the real app, as the index does, and names the test or the version", () => {
    const [, verdict, evidence] = /^\*\*(Run|Tried once|Not run) against the real app\.\*\*(.*?)\n\n/ms.exec(
      guide(name),
    );
    const version = /\d+\.\d+\.\d+/.exec(evidence)?.[0];
    const listed = { Run: "yes", "Tried once": `once, with ${version}`, "Not run": "no" }[verdict];
    expect(guide("README")).toMatch(new RegExp(`\\(${name}\\.md\\) \\|.*\\| ${listed}\\b`));
    const tests = evidence.match(/test\/[\w/.-]+\.ts/g) ?? [];
    if (verdict === "Run") expect(tests).not.toEqual([]);
    for (const test of tests) expect(existsSync(new URL(`../../${test}`, import.meta.url)), test).toBe(true);
  });

  it("is short", () => {
    expect(guide(name).split("\n").length).toBeLessThanOrEqual(75);
  });
});

it("gives the BlueSpice example addresses that Portico and the preset accept, on ports that it publishes", () => {
  const example = (file: string) => readFileSync(new URL(`../../examples/bluespice/${file}`, import.meta.url), "utf8");
  const { services } = parse(example("compose.yaml"), { merge: true });
  const { WIKI_PROTOCOL, WIKI_HOST, WIKI_PORT } = services["wiki-web"].environment;
  const url = `${WIKI_PROTOCOL}://${WIKI_HOST}:${WIKI_PORT}`;
  const { issuer } = parseSettings({ issuer: services.portico.environment.PORTICO_ISSUER });
  expect(example("README.md")).toContain(`--preset bluespice --url ${url} `);
  const { backchannelLogoutUri } = presetClient({ preset: "bluespice", url });
  const published = [issuer, backchannelLogoutUri]
    .map((uri) => new URL(uri).port)
    .map((port) => `127.0.0.1:${port}:${port}`);
  expect(services.localhost.ports).toEqual(published);
});
