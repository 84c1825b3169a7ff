import { beforeAll, describe, expect, it } from "vitest";
import { isSignedIn, userWithApp } from "../factors/authenticators.js";
import { operator, ownServer, password, useServer } from "../support/server.js";
import { administrator } from "./site.js";

const linkOn = (page) => /http\S+token=\S+/.exec(page.text)[0];

describe("The user and region pages", () => {
  const server = useServer();
  let admin;
  beforeAll(async () => {
    admin = await administrator(server);
  });

  const pageOf = ({ sub }) => admin.open(`/admin/users/${sub}/edit`);
  const confirm = async (user, label) => (await (await pageOf(user)).click(label)).press(label);
  const regionsOf = async ({ sub }) => (await server.core.accounts.find(sub)).regions;

  it("search, and page through the matches without a gap", async () => {
    const names = Array.from({ length: 52 }, (_, index) => `paged${100 + index}`);
    for (const username of names) await server.addUser({ username, email: null, password: undefined });
    const first = await (await admin.open("/admin/users")).submit({ q: " PAGED" });
    const second = await first.click("Next page");
    expect(`${first.text} ${second.text}`.match(/paged\d+/g)).toEqual(names);
    expect(second.text).not.toContain("Next page");
  });

  it("bring back no address that was changed since the page was opened", async () => {
    const { users } = server.core.builtIn;
    const user = await server.addUser();
    const oldTab = await pageOf(user);
    await users.update(operator, user.sub, { email: "moved@example.org" });

    const again = await oldTab.submit({ givenName: "Ada" });
    expect(again.text).toContain(`Yours was: ${user.email}`);
    await again.submit();
    expect(await users.get(user.sub)).toMatchObject({ email: "moved@example.org", givenName: "Ada" });
  });

  it("take one of two saves that overlap", async () => {
    const tab = await pageOf(await server.addUser());
    const pages = await Promise.all([tab.submit({ email: "overlap@example.org" }), tab.submit({ givenName: "Ida" })]);
    expect(pages.map(({ status }) => status).toSorted()).toEqual([200, 400]);
  });

  it.each([
    [{ givenName: "Ida" }, true],
    [{ email: "unchecked@example.org", emailVerified: false }, false],
  ])("after the change %o, carry over an old tab's tick for the address: %s", async (change, emailVerified) => {
    const { users } = server.core.builtIn;
    const user = await server.addUser({ emailVerified: false });
    const oldTab = await pageOf(user);
    await users.update(operator, user.sub, change);
    await (await oldTab.submit({ emailVerified: "on" })).submit();
    expect(await users.get(user.sub)).toMatchObject({ ...change, emailVerified });
  });

  it("bring no one back into a region by an old tab's role button", async () => {
    const user = await server.addUser();
    const region = await server.addRegion({ ambassadors: [user] });
    const oldTabs = [await pageOf(user), await admin.open(`/admin/regions/${region.id}/edit`)];
    await server.core.builtIn.regions.leave(operator, region.id, user.sub);
    for (const tab of oldTabs) expect((await tab.press("Make ordinary member")).text).toContain("is not a member of");
    expect(await regionsOf(user)).toEqual([]);
  });

  it("dismiss no ambassador by an old tab's form for adding a region", async () => {
    const [user, region] = [await server.addUser(), await server.addRegion()];
    const oldTab = await pageOf(user);
    await server.core.builtIn.regions.join(operator, region.id, user.sub, true);
    await oldTab.submit({ region: String(region.id) });
    expect(await regionsOf(user)).toMatchObject([{ id: region.id, ambassador: true }]);
  });

  it("invite with a link to pass on when no mail server is set", async () => {
    const region = await server.addRegion();
    const form = await admin.open("/admin/users/new");
    const page = await form.submit({ username: "Jürgen M", email: "j@example.org", regions: String(region.id) });
    await (await server.browser().open(linkOn(page))).submit({ password });
    expect((await server.browser().login({ username: "Jürgen M", password })).text).toContain("Jürgen M");
    expect(await regionsOf({ sub: "juergen-m" })).toMatchObject([region]);
  });

  it("create no one when the invitation has a mistake", async () => {
    const form = await admin.open("/admin/users/new");
    expect((await form.submit({ username: admin.user.username })).text).toContain("This user name is taken");
    const page = await form.send(form.form(["username"]), { username: "lost", regions: "999" });
    expect(page.text).toContain("There is no region 999");
    expect(page.form(["username"]).values.get("username")).toBe("lost");
    expect(await server.core.builtIn.users.find("lost")).toBeUndefined();
  });

  it("edit a profile, and leave an unverified address unverified until it is vouched for", async () => {
    const user = await server.addUser({ emailVerified: false });
    const saved = await (await pageOf(user)).submit({ givenName: "Ada" });
    expect(await server.core.builtIn.users.get(user.sub)).toMatchObject({ givenName: "Ada", emailVerified: false });
    await saved.submit({ emailVerified: "on" });
    expect((await server.core.accounts.find(user.sub)).email).toBe(user.email);
  });

  it("issue a reset link that sets a new password", async () => {
    const user = await server.addUser();
    const link = linkOn(await (await pageOf(user)).press("Show the link"));
    await (await server.browser().open(link)).submit({ password: "another long passphrase" });
    expect((await server.browser().login(user)).hasField("password")).toBe(true);
    await server.loggedIn({ ...user, password: "another long passphrase" });
  });

  it.each([
    ["end all sessions", async (user) => (await pageOf(user)).press("End all sessions")],
    ["withdraw an app's access", async (user) => (await pageOf(user)).press("Withdraw access")],
    ["deactivate a user", (user) => confirm(user, "Deactivate")],
    ["delete a user", (user) => confirm(user, "Delete")],
  ])("%s, which ends the tokens", async (_, act) => {
    const [user, app] = [await server.addUser(), await server.addClient()];
    const tokens = await app.signIn(user);
    expect((await act(user)).status).toBe(200);
    expect((await app.refresh(tokens.refresh_token)).body.error).toBe("invalid_grant");
  });

  it("reset the second factors of a user who is locked out", async () => {
    const { user } = await userWithApp(server);
    expect((await pageOf(user)).text).toContain("Authenticator app");
    expect((await confirm(user, "Reset second factors")).text).toContain("Second factors None is set up");
    expect(await isSignedIn(await server.loggedIn(user))).toBe(true);
  });

  it("activate a user again", async () => {
    const user = await server.addUser({ active: false });
    await confirm(user, "Activate");
    expect((await server.core.accounts.find(user.sub)).active).toBe(true);
  });

  it("make an administrator, and take the rights back", async () => {
    const user = await server.addUser();
    const browser = await server.loggedIn(user);
    await confirm(user, "Make administrator");
    expect((await browser.open("/admin")).status).toBe(200);
    await confirm(user, "Remove administrator rights");
    expect((await browser.open("/admin")).status).toBe(403);
  });

  it("create a region, and manage its members from both sides", async () => {
    const user = await server.addUser();
    const created = await (await admin.open("/admin/regions")).submit({ name: "Köln", id: "741" });
    expect((await created.submit({ user: "no one" })).text).toContain('There is no user "no one"');
    const joined = await created.submit({ user: user.email });
    await joined.press("Make ambassador");
    await joined.submit({ name: "Cologne" });
    expect(await regionsOf(user)).toEqual([{ id: 741, name: "Cologne", ambassador: true }]);

    const left = await (await pageOf(user)).press("Remove");
    expect(await regionsOf(user)).toEqual([]);
    await left.submit({ region: "741" });
    expect(await regionsOf(user)).toEqual([{ id: 741, name: "Cologne", ambassador: false }]);
    await (await joined.click("Delete the region")).press("Delete the region");
    expect(await regionsOf(user)).toEqual([]);
  });

  it("refuse a region id that is no whole number", async () => {
    const page = await (await admin.open("/admin/regions")).submit({ name: "Bonn", id: "1e3" });
    expect(page.text).toContain("Use a whole number");
  });
});

it.each(["demote", "deactivate", "delete"])("refuses to %s the last administrator", async (verb) => {
  const server = await ownServer();
  const admin = await administrator(server);
  const page = await (await admin.open(`/admin/users/${admin.user.sub}/${verb}`)).submit();
  expect(page.text).toContain("is the last administrator");
  expect((await admin.open("/admin")).status).toBe(200);
});
