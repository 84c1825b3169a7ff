import { beforeAll, describe, expect, it } from "vitest";
import { elements } from "../support/html.js";
import { useServer } from "../support/server.js";
import { administrator } from "./site.js";

describe("The import and export page", () => {
  const server = useServer();
  let admin, start;
  beforeAll(async () => {
    admin = await administrator(server);
    start = await admin.open("/admin/users/import");
  });

  function upload(content, fields = {}) {
    const body = new FormData();
    for (const [name, value] of [...start.form(["file"]).values, ...Object.entries(fields)]) body.set(name, value);
    if (content !== undefined) body.set("file", new Blob([content]), "users.csv");
    return admin.open("/admin/users/import", { method: "POST", body });
  }

  const exists = async (sub) => (await server.core.builtIn.users.find(sub)) !== undefined;

  it("changes nothing in a dry run, then imports a spreadsheet's file, and again without harm", async () => {
    const file = Buffer.from("Benutzername;Vorname;Regionen\r\nkoch;Jürgen;Köln\r\n", "latin1");
    const dry = await upload(file, { mode: "dry-run", createRegions: "on" });
    expect(dry.text).toContain("Dry run, nothing was changed. New users: 1");
    expect(await exists("koch")).toBe(false);

    expect((await upload(file, { mode: "import", createRegions: "on" })).text).toContain("Imported. New users: 1");
    expect(await server.core.accounts.find("koch")).toMatchObject({ name: "Jürgen", regions: [{ name: "Köln" }] });
    expect((await upload(file, { mode: "import" })).text).toContain("Already there: 1");
  });

  it("names each bad row, as text, and imports none", async () => {
    const page = await upload("username,email,<b>x</b>\ngood,,\nbad1,nope,\nbad2,<b>,\n", { mode: "import" });
    expect(page.text).toMatch(/Nothing was imported.* 3 email .* 4 email /);
    expect(page.html).not.toContain("<b>");
    expect(await exists("good")).toBe(false);
  });

  it("sends progress ahead of the report", async () => {
    const rows = Array.from({ length: 3000 }, (_, index) => `bulk${index}`);
    const page = await upload(`username\n${rows.join("\n")}`, { mode: "dry-run" });
    const [before] = page.html.split("Dry run, nothing");
    const percents = elements(before, "progress").map(({ attributes }) => Number(attributes.value));
    expect(percents.length).toBeGreaterThan(2);
    expect(percents).toEqual(percents.toSorted((a, b) => a - b));
  });

  it("asks for a file when none came, and refuses a body that is no upload", async () => {
    expect((await upload(undefined)).text).toContain("A value is required");
    const page = await admin.open("/admin/users/import", { method: "POST", body: "x" });
    expect([page.status, page.text]).toEqual([400, expect.stringContaining("multipart/form-data")]);
  });

  it.each(["CSV", "JSON"])("exports %s that the import reads, with hashes only when asked", async (format) => {
    const plain = await start.press(`Download ${format}`);
    expect(plain.headers.get("content-disposition")).toBe(`attachment; filename="users.${format.toLowerCase()}"`);
    expect(plain.html).toContain(admin.user.email);
    expect(plain.html).not.toContain("$argon2");
    expect((await start.press(`Download ${format}`, { passwordHashes: "on" })).html).toContain("$argon2");
    expect((await upload(plain.html, { mode: "import" })).text).toContain("Imported. New users: 0");
  });
});
