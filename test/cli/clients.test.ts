import { generateKeyPairSync } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { clientDefaults } from "../../src/clients/client.js";
import { ownInstallation, useInstallation } from "../support/process.js";
import { commandsOn } from "./commands.js";

const site = useInstallation();
const { text, json, error } = commandsOn(site);

describe("oauth-client", () => {
  it("registers a public client with the default scopes and grants, and no secret", async () => {
    const client = await json("oauth-client add --identifier plain --redirect-uri https://app.example/cb?a=1,2");
    expect(client).toMatchObject({
      confidential: false,
      redirectUris: ["https://app.example/cb?a=1,2"],
      scopes: ["openid", "profile", "email"],
      grantTypes: ["authorization_code", "refresh_token"],
    });
    expect(client).not.toHaveProperty("secret");
  });

  it("sets every setting by a flag, keeps what an update does not name, and can undo each", async () => {
    const { publicKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
    writeFileSync(join(site.folder, "key.pem"), publicKey.export({ type: "spki", format: "pem" }));
    const added = await json(`oauth-client add --identifier all --name "All of it" --confidential --inactive
      --redirect-uri https://a.example/1 --redirect-uri app.example:///2 --post-logout-redirect-uri https://a.example/
      --scopes openid,groups --implied-scopes groups --grant-types authorization_code,device_code --required-regions 1,2
      --resource https://api.example --skip-consent --require-pkce --ignore-unknown-scopes --access-token-alg ES256
      --allow-unauthenticated-refresh --no-claims-in-id-token --require-second-factor --jwks-file key.pem
      --backchannel-logout-uri https://a.example/out`);
    for (const [name, value] of Object.entries(clientDefaults)) expect(added[name], name).not.toEqual(value);
    expect(added).toMatchObject({
      redirectUris: ["https://a.example/1", "app.example:///2"],
      requiredRegions: [1, 2],
      jwks: { keys: [publicKey.export({ format: "jwk" })] },
    });
    expect(await json("oauth-client update --identifier all --name Other")).toEqual({ ...added, name: "Other" });

    const undone = await json(`oauth-client update --identifier all --public --active --post-logout-redirect-uri ""
      --scopes openid,profile,email --implied-scopes "" --grant-types authorization_code,refresh_token --resource ""
      --required-regions "" --no-skip-consent --no-require-pkce --no-ignore-unknown-scopes --access-token-alg RS256
      --no-allow-unauthenticated-refresh --claims-in-id-token --no-require-second-factor --jwks-file ""
      --backchannel-logout-uri ""`);
    expect(undone).toMatchObject({ ...clientDefaults, redirectUris: added.redirectUris });
  });

  it("prints a preset's configuration with the secret, which no later command shows", async () => {
    const output = await text("oauth-client add --preset mediawiki --url https://wiki.example --identifier wiki");
    const [, secret] = /^Secret: (\w{64})$/m.exec(output);
    expect(output).toContain(`'clientsecret' => '${secret}'`);
    const shown = await text("oauth-client show --identifier wiki");
    expect(shown).toContain("https://wiki.example/wiki/Spezial:PluggableAuthLogin");
    expect(shown + (await text("oauth-client list --json"))).not.toContain(secret);
  });

  it("takes a removed scope from its clients, and removes a client", async () => {
    await text('scope add --name orders:read --description "See your orders"');
    await text("oauth-client add --identifier tv --grant-types device_code --scopes openid,orders:read");
    await text("scope remove --name orders:read");
    expect((await json("oauth-client show --identifier tv")).scopes).toEqual(["openid"]);
    await text("oauth-client remove --identifier tv");
    expect(await error("oauth-client show --identifier tv")).toContain('--identifier: There is no client "tv"');
  });

  it("works on an installation that a host embeds, and leaves the users to the host", async () => {
    const embedded = await ownInstallation();
    await embedded.withCore((core) => core.store.meta.set("embeddedAt", "1"));
    const { json, error } = commandsOn(embedded);
    const client = await json("oauth-client add --identifier tv --grant-types device_code --required-regions 7");
    expect(client.requiredRegions).toEqual([7]);
    for (const line of ["user add --username ada", "user import users.csv", "region list"]) {
      expect(await error(line)).toContain("keeps the users and regions");
    }
  });

  it.each([
    ["add", "--identifier and --redirect-uri are missing"],
    ["add --identifier x --redirect-uri http://app.example/cb", "--redirect-uri: "],
    ["add --identifier x --redirect-uri https://a.example,https://b.example", "Repeat the flag for each URI"],
    ["add --identifier x --redirect-uri https://a.example --required-regions Köln", "Use ids such as 1,2"],
    ["add --identifier x --preset native --url javascript:alert(1)", "--url: "],
    ["add --identifier x --confidential --grant-types password --jwks-file no.pem", "--jwks-file: no.pem: there is no"],
    ["update --identifier x --active --inactive", "cannot be used with"],
    ["update --identifier x --name --inactive", "--name needs a value, and --inactive is a flag"],
    ["update --identifier x", "No flag says what to change"],
  ])("says what is wrong with %s", async (line, message) => {
    expect(await error(`oauth-client ${line}`)).toContain(message);
  });
});
