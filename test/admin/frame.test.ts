import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { elements } from "../support/html.js";
import { ownServer, useServer } from "../support/server.js";

describe("A page", () => {
  const server = useServer();

  it.each([
    ["de-AT,de;q=0.9,en;q=0.8", "", "de"],
    ["en;q=0.5, de;q=0.8", "", "de"],
    ["fr, de;q=0", "", "en"],
    [";;q=,,*", "", "en"],
    ["en", "fr-CA de", "de"],
    ["de", "fr", "de"],
  ])("with Accept-Language %j and ui_locales %j is in %s", async (accepted, ui_locales, language) => {
    const page = await server
      .browser({ "accept-language": accepted })
      .open(`/login?${new URLSearchParams({ ui_locales })}`);
    expect(page.html).toContain(`<html lang="${language}">`);
  });

  it("has the security headers, even when it is an error", async () => {
    const { status, headers } = await server.browser().open("/nowhere");
    expect(status).toBe(404);
    expect(Object.fromEntries(headers)).toMatchObject({
      "content-security-policy": expect.stringMatching(/^default-src 'none';.*frame-ancestors 'none'/),
      "x-frame-options": "DENY",
      "referrer-policy": "same-origin",
      "cache-control": "no-store",
    });
    expect(headers.get("content-security-policy")).not.toMatch(/unsafe|form-action/);
  });

  it("links to assets that may be kept for good, and no other file is served", async () => {
    const { href } = elements((await server.browser().open("/login")).html, "link").at(-1).attributes;
    expect((await server.fetch(href)).headers.get("cache-control")).toContain("immutable");
    expect((await server.fetch("/assets/..%2Fpackage.json")).status).toBe(404);
  });
});

it("shows the operator's name and logo, whose scripts cannot run", async () => {
  const folder = mkdtempSync(join(tmpdir(), "portico-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [logo, svg] = [join(folder, "logo.svg"), '<svg xmlns="http://www.w3.org/2000/svg"/>'];
  writeFileSync(logo, svg);
  const server = await ownServer({ settings: { siteName: "Our club", logo } });
  const page = await server.browser().open("/login");
  expect(page.text).toContain("Our club");
  const { body, headers } = await server.get(elements(page.html, "img")[0].attributes.src);
  expect([body, headers.get("content-security-policy")]).toEqual([svg, expect.stringContaining("sandbox")]);
  await expect(server.restart({ logo: join(folder, "missing.png") })).rejects.toThrow(/PORTICO_LOGO.*missing\.png/);
});
