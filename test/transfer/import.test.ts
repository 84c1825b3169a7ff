import { hash as argon2 } from "@node-rs/argon2";
import { hash as bcrypt } from "@node-rs/bcrypt";
import { expect, it } from "vitest";
import { importUsers } from "../../src/accounts/transfer/import.js";
import { eachDatabase, operator, ownServer, password, type TestServer, useServer } from "../support/server.js";
import { everyone, importFile } from "./files.js";

function manyUsers(prefix: string, count: number) {
  const rows = Array.from({ length: count }, (_, index) => `${prefix}${index},${prefix}${index}@example.org`);
  return `username,email\n${rows.join("\n")}\n`;
}

/** Makes a change between the import's comparison and its transaction. */
function importOvertaken({ core }: TestServer, file: string, change: () => Promise<unknown>) {
  const store = Object.assign(Object.create(core.store), {
    exclusively: async (name: string, work) => {
      await change();
      return core.store.exclusively(name, work);
    },
  });
  return importUsers({ ...core, store }, operator, Buffer.from(file));
}

eachDatabase((database) => {
  const server = useServer({ database });
  const named = (name: string) => server.core.builtIn.users.named(name);
  const regionsOf = async (name: string) => (await server.core.accounts.find((await named(name)).sub)).regions;

  it("names every bad row by its line, and imports none of the good ones", async () => {
    const before = await everyone(server);
    const lines = [
      "username,email,sub,regions",
      "good,good@example.org,,9001:Brought along",
      ",nameless@example.org,,",
      "mail,not an address,,",
      "GOOD,,,",
      "good@example.org,,,",
      "colon,,client:app,",
      "lost,,,404",
      "strayed,,,Atlantis",
    ];
    expect((await importFile(server, lines.join("\n"))).problems).toEqual([
      "3, username: A value is required.",
      expect.stringContaining('4, email: "not an address"'),
      '5, username: "GOOD" is in line 2 too.',
      '6, username: "good@example.org" is in line 2 too.',
      expect.stringContaining('7, sub: "client:app"'),
      expect.stringContaining("8, regions: There is no region 404"),
      expect.stringContaining('9, regions: There is no region "Atlantis"'),
    ]);
    expect(await everyone(server)).toEqual(before);
    expect(await server.core.store.regions.find({ id: 9001 })).toBeUndefined();
  });

  it("changes nothing in a dry run, and nothing the second time", async () => {
    const file = "username,email,regions\ntwice,twice@example.org,9002:Twice\nagain,,9002\n";
    const brought = { created: 2, existing: 0, newRegions: [{ id: 9002, name: "Twice" }] };
    expect(await importFile(server, file, { dryRun: true })).toMatchObject({ outcome: "dry-run", ...brought });
    expect(await importFile(server, file)).toMatchObject({ outcome: "imported", ...brought });
    const after = await everyone(server);
    expect(await importFile(server, file)).toMatchObject({ created: 0, existing: 2, newRegions: [], notices: [] });
    expect(await everyone(server)).toEqual(after);
  });

  it("gives a user who is already there no new password, rights or regions, and says that the row differs", async () => {
    const user = await server.addUser();
    const before = await everyone(server);
    const file = `username,admin,regions,password_hash\n${user.username},yes,9003:Elite,${await bcrypt("other", 4)}`;
    const report = await importFile(server, file);
    expect(report).toMatchObject({ existing: 1, newRegions: [], notices: [expect.stringContaining("other details")] });
    expect(await everyone(server)).toEqual(before);
  });

  it("refuses a row that takes another user's name, address or sub, or a deleted user's sub", async () => {
    const [one, two, three, gone] = await Promise.all([1, 2, 3, 4].map(() => server.addUser({ password: undefined })));
    await server.core.builtIn.users.remove(operator, gone.sub);
    const rows = [`${one.username},else@example.org,`, `${two.email},,`, `x1,,${three.sub}`, `x2,,${gone.sub}`];
    expect((await importFile(server, `username,email,sub\n${rows.join("\n")}`)).problems).toEqual([
      expect.stringContaining(`2: "${one.username}" belongs to the user`),
      expect.stringContaining(`3: "${two.email}" belongs to the user "${two.username}"`),
      expect.stringContaining(`4: "${three.sub}" belongs to the user`),
      expect.stringContaining(`5: The sub "${gone.sub}" was a deleted user's`),
    ]);
  });

  it("keeps given subs, and makes readable ones that are no one else's", async () => {
    await server.addUser({ sub: "juergen-m" });
    await importFile(server, "username,sub\nJürgen M,\nlater,juergen-m-2\nzeros,00123\n");
    const subs = await Promise.all(["Jürgen M", "later", "zeros"].map(async (name) => (await named(name)).sub));
    expect(subs).toEqual(["juergen-m-3", "juergen-m-2", "00123"]);
  });

  it("finds regions by id or name, and creates one by name only when told to", async () => {
    await server.addRegion({ id: 741, name: "Köln" });
    await server.addRegion({ id: 742, name: "Halle, Saale" });
    const file = 'username;regions;ambassador_of\nr1;"741, 742";KÖLN\nr2;Halle, Saale;\nr3;Bonn|741;\n';
    expect((await importFile(server, file)).outcome).toBe("refused");
    const [bonn] = (await importFile(server, file, { createRegions: true })).newRegions;
    expect(await regionsOf("r1")).toMatchObject([
      { id: 741, ambassador: true },
      { id: 742, ambassador: false },
    ]);
    expect(await regionsOf("r2")).toMatchObject([{ id: 742 }]);
    expect(await regionsOf("r3")).toMatchObject([{ id: 741 }, { id: bonn.id, name: "Bonn" }]);
  });

  it("does not guess where a region's id and name disagree", async () => {
    await server.addRegion({ id: 751, name: "Ulm" });
    await server.addRegion({ id: 752, name: "751" });
    expect((await importFile(server, "username,regions\ng1,751:Trier\ng2,753:Ulm\ng3,751\n")).problems).toEqual([
      '2, regions: "751:Trier" contradicts the region "751:Ulm".',
      '3, regions: "753:Ulm" contradicts the region "751:Ulm".',
      expect.stringContaining("the id of one region and the name of another"),
    ]);
  });

  it.each([
    ["php", async () => (await bcrypt(password, 4)).replace(/^\$2b/, "$2y")],
    ["argon", () => argon2(password, { memoryCost: 1024, timeCost: 1 })],
  ])("lets a user with a %s hash sign in, and upgrades the hash", async (username, hashed) => {
    await importFile(server, `username;password_hash\n${username};${await hashed()}\n`);
    await server.loggedIn({ username, password });
    expect((await server.core.store.users.find(username)).passwordHash).toMatch(/^\$argon2id\$v=19\$m=19456,t=2/);
    expect(Number(await server.core.store.meta.get("importedHashMillis"))).toBeGreaterThan(0);
  });

  it("leaves nothing behind when it fails after the first batches were written", async () => {
    const before = await everyone(server);
    const onProgress = ({ phase, fraction }) => {
      if (phase === "writing" && fraction > 0.8) throw new Error("The power is gone");
    };
    await expect(importFile(server, manyUsers("lost", 1600), { onProgress })).rejects.toThrow("The power is gone");
    expect(await everyone(server)).toEqual(before);
    expect(await server.core.store.userBatches.reservedSubs(["lost0"])).toEqual([]);
  });

  it("imports each user once when the same file is sent twice at once", async () => {
    const file = Buffer.from(manyUsers("both", 1200));
    const results = await Promise.allSettled([1, 2].map(() => importUsers(server.core, operator, file)));
    for (const result of results) if (result.status === "rejected") expect(result.reason.fault).toBe("conflict");
    expect((await everyone(server)).filter(({ username }) => username.startsWith("both"))).toHaveLength(1200);
  });

  it("refuses a name that became another user's address after the comparison", async () => {
    const late = () => server.addUser({ email: "raced@example.org", password: undefined });
    const importing = importOvertaken(server, "username\nraced@example.org", late);
    await expect(importing).rejects.toMatchObject({ fault: "conflict" });
  });

  it("closes the set-up when it brings an administrator, and names them in the log", async () => {
    const fresh = await ownServer({ database });
    await importFile(fresh, "username,admin\nchief,yes\nmember,no\n");
    expect(await fresh.core.store.meta.get("setUpAt")).toBeDefined();
    const [entry] = await fresh.core.activity.list({ action: "user.imported" }, 1);
    expect(entry.summary).toBe("Imported 2 users; administrators among them (1): chief");
  });
});

it("leaves SQLite's indexes as they were, and still refuses a name that was taken meanwhile", async () => {
  const server = await ownServer();
  const { store, builtIn } = server.core;
  const schema = () => store.sql.run("select name, sql from sqlite_master order by name", []);
  const before = await schema();
  const late = () => builtIn.users.add(operator, { username: "many7", sub: "late" });
  await expect(importOvertaken(server, manyUsers("many", 600), late)).rejects.toMatchObject({ fault: "conflict" });
  expect(await schema()).toEqual(before);
  expect(await importFile(server, manyUsers("more", 600))).toMatchObject({ created: 600 });
  expect(await schema()).toEqual(before);
});
