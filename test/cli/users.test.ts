import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { useInstallation } from "../support/process.js";
import { commandsOn } from "./commands.js";

const site = useInstallation();
const { text, json, error } = commandsOn(site);

describe("user", () => {
  it("adds, changes, renames and removes a user, whose sub stays and is not given out again", async () => {
    const added = await json(`user add --username "Jürgen M" --email j@example.org --given-name Jürgen --family-name M
      --picture https://example.org/j.png --locale de_AT --inactive`);
    expect(added).toMatchObject({ sub: "juergen-m", locale: "de-AT", active: false, admin: false, hasPassword: false });
    const changed = await json('user update --username J@example.org --new-username jm --picture "" --active');
    expect(changed).toEqual({ ...added, username: "jm", picture: null, active: true });
    expect(await error("user update --username jm --sub 12345 --admin")).toContain("it never changes");
    await text("user remove --sub juergen-m");
    expect(await error("user add --username other --sub juergen-m")).toContain("--sub: ");
  });

  it("lines up a table by the width of its letters, and says when there are more", async () => {
    await site.addUser({ username: "wide李明", sub: "w1", email: null, password: undefined });
    await site.addUser({ username: "widest-one", sub: "w2", email: null, password: undefined });
    expect((await text("user list --search wide")).split("\n")).toEqual([
      "USERNAME    SUB  EMAIL  NAME  ACTIVE  ADMIN",
      "widest-one  w2   -      -     yes     no",
      "wide李明    w1   -      -     yes     no",
      "",
    ]);
    const first = await site.run(["user", "list", "--search", "wide", "--limit", "1", "--json"]);
    expect(first).toMatchObject({ json: [{ sub: "w2" }], stderr: expect.stringContaining("the first 1") });
  });

  it("shows a terminal escape in place of sending it", async () => {
    expect(await error("user show --username \x1b[2Jada")).toContain('There is no user "\\u001b[2Jada"');
    expect(await error("user list --\x1b[2J")).not.toContain("\x1b");
  });

  it("resets a user's second factors, and logs it", async () => {
    const { sub } = await site.addUser({ password: undefined });
    const seed = { sub, sealedSeed: "sealed", lastStep: 0, createdAt: 0 };
    await site.withCore((core) => core.store.sql.db.insertInto("portico_totp_seeds").values(seed).execute());
    expect(await text(`user show --sub ${sub}`)).toMatch(/Second factors: +one-time codes/);
    expect((await json(`user reset-factors --sub ${sub}`)).factors.oneTimeCodes).toBe(false);
    const entries = await json(`activity --user ${sub} --actor "command line" --since 1h`);
    expect(entries).toMatchObject([{ action: "user.factors-reset" }]);
  });

  it("says that an administrator needs a second factor once the policy asks for one", async () => {
    const { username } = await site.addUser({ admin: true, password: undefined });
    await text("oauth-client add --identifier tv --grant-types device_code");
    expect(await json("policy update --require-admin-second-factor")).toEqual({ requireAdminSecondFactor: true });
    expect(await text(`user check --username ${username} --client tv`)).toMatch(/Gets in: +yes, with a second factor/);
    await text("policy update --no-require-admin-second-factor");
    expect(await text("policy show")).toBe("Administrators need a second factor:  no\n");
    expect(await error(`user remove --username ${username}`)).toContain("is the last administrator");
  });

  it.each([
    ["user add", undefined, "--username is missing"],
    ["user add --username x --password-stdin", "", "standard input is empty"],
    ["user add --username x --password-stdin", "short\n", "--password-stdin: A password needs at least 8"],
    ["user add --username x --password-stdin", "first line\nsecond line\n", "more than one line"],
    ["user import missing.csv", undefined, "missing.csv: there is no such file"],
    ["region join --user x", undefined, "Say which region"],
    ["activity --since 2031-02-30", undefined, "Use a duration such as"],
    ["explain AAAA-AAAA", undefined, "The log has no refusal"],
  ])("says what is wrong with %s", async (line, input, message) => {
    expect(await error(line, { input })).toContain(message);
  });
});

describe("user import and export", () => {
  it("names the bad rows and fails, with --json too", async () => {
    const { code, stderr, json } = await site.run(["user", "import", "-", "--json"], { input: "username,email\na,b" });
    expect(stderr).toContain('error: line 2, email: "b": Use an address');
    expect({ code, json }).toMatchObject({ code: 1, json: { outcome: "refused", problems: [{ line: 2 }] } });
  });

  it("imports after a dry run, and exports to a private file that it never overwrites", async () => {
    writeFileSync(join(site.folder, "in.csv"), "username;regions\nimported;Köln\n");
    expect(await text("user import in.csv --create-regions --dry-run")).toContain("Dry run");
    expect(await json("user import in.csv --create-regions")).toMatchObject({ created: 1 });
    await text("user export --output out.csv");
    expect(readFileSync(join(site.folder, "out.csv"), "utf8")).toMatch(/^\ufeffusername,.*\nimported,.*1:Köln/s);
    expect(statSync(join(site.folder, "out.csv")).mode & 0o777).toBe(0o600);
    expect(await error("user export --output out.csv")).toContain("it exists already");
    expect(await json("user export")).toContainEqual(expect.objectContaining({ regions: [{ id: 1, name: "Köln" }] }));
  });
});
