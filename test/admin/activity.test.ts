import { beforeAll, expect, it } from "vitest";
import { referenceIn } from "../support/refusals.js";
import { eachDatabase, operator, useServer } from "../support/server.js";
import { administrator } from "./site.js";

eachDatabase((database) => {
  const server = useServer({ database });
  let admin;
  beforeAll(async () => {
    admin = await administrator(server);
  });

  const lookUp = async (reference) => (await admin.open("/admin/activity")).submit({ reference });
  const filtered = async (fields) =>
    (await (await admin.open("/admin/activity")).submit(fields)).text.split("What happened")[1] ?? "";

  it("explains a refusal by its reference, however it was retyped", async () => {
    const app = await server.addClient();
    const reference = referenceIn(await admin.open(app.authorizeUrl({ redirect_uri: `${app.redirectUri}/` })));
    const page = await lookUp(` ${reference.toLowerCase().replace("-", " ")} `);
    expect(page.text).toMatch(/Cause .*https:\/\/app\.example\/cb\/.*trailing slash.* What to do /);
  });

  it("finds the reference in a pasted error, and shows the change that led to it", async () => {
    const app = await server.addClient({ grantTypes: ["client_credentials"] });
    await server.core.clients.rotateSecret(operator, app.identifier);
    const { body } = await app.clientCredentials();
    const page = await lookUp(`2026-1221 ${JSON.stringify(body)} (end-user mail-note)`);
    expect(page.text).toMatch(/Cause .*replaced.* The last changes before it .*a new secret/);
    expect(page.html).not.toContain(app.secret);
  });

  it("leads from a refused sign-in to whether the user would get in now, and with which claims", async () => {
    const [user, region] = [await server.addUser(), await server.addRegion({ name: "Köln" })];
    const app = await server.addClient({ requiredRegions: [region.id], scopes: ["openid", "groups"] });
    const refusal = await app.authorize(user);
    const explanation = await lookUp(refusal.location ?? refusal.text);
    const no = await explanation.click("Would they get in now?");
    expect(no.text).toContain(`No, ${user.username} would not get in to Test app`);
    expect(no.text).toContain(`region ${region.id}`);

    await server.core.builtIn.regions.join(operator, region.id, user.sub);
    const yes = await explanation.click("Would they get in now?");
    expect(yes.text).toContain(`Yes, ${user.username} would get in`);
    const { access_token } = await app.signIn(user, { scope: "openid groups" });
    expect(JSON.parse(/\{.*\}/.exec(yes.text)[0])).toEqual((await app.userinfo(access_token)).body);
  });

  it("says why a reference may be unknown", async () => {
    const page = await lookUp("AAAA-AAAA");
    expect([page.status, page.text]).toEqual([404, expect.stringContaining("dropped after 90 days")]);
  });

  it("filters by kind, user, client, actor and day", async () => {
    const [user, app] = [await server.addUser(), await server.addClient()];
    await server.loggedIn(user);
    const [added, signedIn] = [`Added the user ${user.username}`, "Signed in"];
    expect(await filtered({ user: user.email })).toMatch(new RegExp(`${signedIn}.*${added}`));
    expect(await filtered({ user: user.email })).not.toContain("Added the client");
    expect(await filtered({ user: user.username, category: "admin" })).not.toContain(signedIn);
    expect(await filtered({ actor: user.username })).not.toContain(added);
    expect((await filtered({ client: app.identifier })).match(/Added the \S+ \S+/g)).toEqual([
      `Added the client ${app.identifier}`,
    ]);

    const [{ at }] = await server.core.activity.list({ sub: user.sub, category: "admin" }, 1);
    const day = (offset) => new Date(at + offset * 86_400_000).toISOString().slice(0, 10);
    expect(await filtered({ from: day(0), until: day(0) })).toContain(added);
    expect(await filtered({ until: day(-1) })).not.toContain(added);
    expect(await filtered({ from: day(1) })).not.toContain(added);
  });

  it("pages within a filter without a gap", async () => {
    const summaries = Array.from({ length: 60 }, (_, index) => `entry${index}`);
    for (const summary of summaries) server.core.activity.note({ category: "account", action: "paged", summary });
    const first = await admin.open("/admin/activity?action=paged");
    const second = await first.click("Next page");
    expect(`${first.text} ${second.text}`.match(/entry\d+/g)).toEqual(summaries.toReversed());
    expect(second.text).not.toContain("Added the");
  });
});
