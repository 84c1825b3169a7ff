import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { App } from "../support/app.js";
import { type ServerProcess, useInstallation } from "../support/process.js";
import { eachDatabase, password } from "../support/server.js";
import { commandsOn } from "./commands.js";

eachDatabase((database) => {
  const site = useInstallation({ database });
  const { text, json } = commandsOn(site);
  const built = commandsOn(site, { built: true });
  let server: ServerProcess;
  beforeAll(async () => {
    server = await site.serve();
    site.env.PORTICO_ISSUER = server.issuer;
  });

  it("lets a user in, and out again, as commands change the client and the region", async () => {
    const redirectUri = "https://wiki.example/cb";
    await text("region add --id 741 --name Köln");
    const { identifier, secret } = await built.json(`oauth-client add --identifier wiki --confidential
      --redirect-uri ${redirectUri} --scopes openid,regions --required-regions 741`);
    await text("user add --username ada --sub 12345 --password-stdin", { input: `${password}\r\n` });
    const [app, ada] = [new App(server, { identifier, secret, redirectUri }), { username: "ada", password }];
    expect((await app.authorize(ada)).callback.error).toBe("access_denied");
    expect(await json("user check --username ada --client wiki")).toMatchObject({ admitted: false });

    await text("region join --id 741 --user ada --ambassador");
    expect(await json("region join --name Köln --user ada")).toMatchObject({ ambassador: true });
    const tokens = await app.signIn(ada, { scope: "openid regions" });
    const { body } = await app.userinfo(tokens.access_token);
    expect(body).toMatchObject({ sub: "12345", region_ambassador: ["741"] });
    expect((await json("user check --username ada --client wiki")).claims).toEqual(body);

    await built.text("region leave --id 741 --user ada");
    expect((await app.refresh(tokens.refresh_token)).body.error).toBe("invalid_grant");
  });

  it("rotates a secret, and explains the refusal of the old one", async () => {
    const first = await site.addClient(server, { grantTypes: ["client_credentials"], scopes: [] });
    const rotate = `oauth-client rotate-secret --identifier ${first.identifier}`;
    const second = first.with({ secret: (await json(`${rotate} --keep-old 1h`)).secret });
    for (const app of [first, second]) expect((await app.clientCredentials()).status).toBe(200);

    expect(await text(`${rotate} --secret-stdin`, { input: "my own secret" })).not.toContain("my own");
    expect((await first.with({ secret: "my own secret" }).clientCredentials()).status).toBe(200);
    const [reference] = /\b[0-9A-Z]{4}-[0-9A-Z]{4}\b/.exec((await second.clientCredentials()).body.error_description);
    await expect.poll(() => site.withCore((core) => core.activity.explain(reference))).toBeDefined();
    expect(await built.text(`explain ${reference.toLowerCase()}`)).toMatch(/Cause: .*replaced.*\nMend: /);
  });

  it("publishes rotated keys and drops a revoked one", async () => {
    const published = async () => (await server.get("/.well-known/jwks.json")).body.keys.map(({ kid }) => kid);
    expect(await json("keys rotate")).toContainEqual(expect.objectContaining({ kid: "2", status: "published" }));
    expect(await published()).toEqual(expect.arrayContaining(["1", "2"]));
    await built.text("keys revoke --kid 1");
    expect(await published()).not.toContain("1");
  });

  it("issues links that the server honours, of which only the last works", async () => {
    const { invitation } = await json("user add --username invited --invite");
    expect((await server.browser().open(invitation.url)).hasField("password")).toBe(true);
    const { url } = await json("user reset-password --username invited");
    expect((await server.browser().open(url)).hasField("password")).toBe(true);
    expect((await server.browser().open(invitation.url)).hasField("password")).toBe(false);
  });

  it("keeps refreshing tokens during an import, and ends them at sign-out", async () => {
    const [app, user] = [await site.addClient(server), await site.addUser()];
    let { refresh_token } = await app.signIn(user);
    const rows = Array.from({ length: 1500 }, (_, index) => `bulk${index},bulk${index}@example.org,9:Bulk`);
    writeFileSync(join(site.folder, "bulk.csv"), `username,email,regions\n${rows.join("\n")}`);
    let running = true;
    const importing = built.json("user import bulk.csv").finally(() => {
      running = false;
    });
    while (running) {
      const { status, body } = await app.refresh(refresh_token);
      expect(status).toBe(200);
      refresh_token = body.refresh_token;
    }
    expect(await importing).toMatchObject({ created: 1500 });
    expect(await json("region members --id 9")).toHaveLength(1500);
    expect(await json("user list --search bulk")).toHaveLength(1500);
    await text(`user sign-out --username ${user.username}`);
    expect((await app.refresh(refresh_token)).body.error).toBe("invalid_grant");
  });
});
