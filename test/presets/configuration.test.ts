import { execFileSync } from "node:child_process";
import { runInNewContext } from "node:vm";
import { describe, expect, it } from "vitest";
import { listPresets, presetClient, presetConfiguration } from "../../src/presets/presets.js";
import { needing, programPath } from "../support/programs.js";

const issuer = "https://example.org/sso";

/** A secret that an operator supplies may hold anything printable. */
const awkward = `it's "a\\" $HOME $(id) \`id\` $& {{issuer}} ?> </script> ä\\`;

function stepsOf(preset: string, { url = "https://app.example", identifier = "app", secret = undefined } = {}) {
  const client = { ...presetClient({ preset, url }), identifier };
  return presetConfiguration({ preset, url }, { client, secret, issuer }).steps;
}

describe("A preset's configuration", () => {
  it.each(listPresets())("is filled in whole for $id", ({ id, exampleUrl, client }) => {
    const secret = client.confidential ? "the-secret" : undefined;
    const steps = stepsOf(id, { url: exampleUrl, identifier: "the-client", secret });
    const code = steps.map((step) => step.code).join("\n");
    expect(code).not.toMatch(/\{\{|YOUR_|undefined/);
    for (const value of [issuer, "the-client", secret ?? "", client.scopes.join(" ")]) expect(code).toContain(value);
  });

  it.each([
    ["forgejo", "forgejo", "--secret"],
    ["gitea", "gitea", "--secret"],
    ["nextcloud", "php", "--clientsecret"],
  ])("gives %s the secret unchanged through a shell", (preset, program, flag) => {
    const [{ code }] = stepsOf(preset, { secret: awkward });
    const script = `${program}() { printf '%s\\n' "$@"; }\n${code}`;
    expect(execFileSync("sh", ["-c", script], { encoding: "utf8" }).split("\n")).toContain(`${flag}=${awkward}`);
  });

  it.each(["mediawiki", "bluespice"])("is PHP that sets up PluggableAuth for %s", needing("php"), (preset) => {
    const input = `<?php
      function wfLoadExtension( $name ) { $GLOBALS['loaded'][] = $name; }
      ${stepsOf(preset, { secret: awkward })[0].code}
      foreach ( $wgExtensionFunctions ?? [] as $late ) { $late(); }
      echo json_encode( [ $loaded, $wgPluggableAuth_Config['Portico'] ] );`;
    const [loaded, settings] = JSON.parse(execFileSync(programPath("php"), ["-n"], { input, encoding: "utf8" }));
    expect(loaded).toEqual(["PluggableAuth", "OpenIDConnect"]);
    expect(settings).toMatchObject({
      plugin: "OpenIDConnect",
      data: { providerURL: issuer, clientID: "app", clientsecret: awkward, singleLogout: true },
      groupsyncs: [{ groupAttributeName: "region_ids" }, { groupAttributeName: "region_ambassador" }],
    });
  });

  it("is JSON for a native app", () => {
    const [{ code }] = stepsOf("native", { url: "org.example.app:/callback", identifier: awkward });
    expect(JSON.parse(code)).toMatchObject({ issuer, client_id: awkward, redirect_uri: "org.example.app:/callback" });
  });

  it("keeps a value inside its string, and inside a script element, for a single-page app", () => {
    const [{ code }] = stepsOf("spa", { identifier: awkward });
    expect(code).not.toContain("</script>");
    expect(runInNewContext(/client_id: (.*),/.exec(code)[1])).toBe(awkward);
  });

  it("escapes a TOML string, and makes a new cookie key of the 32 bytes that oauth2-proxy needs", () => {
    const [first, second] = [1, 2].map(() => stepsOf("oauth2-proxy", { secret: 'a"b\\c' })[0].code);
    const keyOf = (code: string) => /cookie_secret = "(.*)"/.exec(code)[1];
    expect(first).toContain(String.raw`client_secret = "a\"b\\c"`);
    expect(Buffer.from(keyOf(first), "base64url")).toHaveLength(32);
    expect(keyOf(second)).not.toBe(keyOf(first));
  });

  it.each([
    ["apache", "exec:/bin/true"],
    ["apache", `a\${HOME}b`],
    ["grafana", 'a"""b'],
    ["grafana", "$__file{/etc/hostname}"],
    ["gitea", "two\u2028lines"],
    ["mediawiki", undefined],
  ])("leaves a marked gap where %s cannot be given the secret %j", (preset, secret) => {
    const [{ code, text }] = stepsOf(preset, { secret });
    expect(code).toMatch(/["']YOUR_SECRET["']/);
    expect(text.en).toContain("Replace YOUR_SECRET");
    expect(text.de).toContain("YOUR_SECRET selbst ersetzen");
  });
});
