import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { expect, it } from "vitest";
import { cellOfText, textOfCell } from "../../src/accounts/transfer/cells.js";
import { eachDatabase, ownServer } from "../support/server.js";
import { everyone, exportFile, importFile } from "./files.js";

const FORMULA = /^[\s"]*[=+\-@]/;
const awkward = [
  "=1+1",
  "+49",
  "-x",
  "@SUM(A1)",
  "'=1",
  "a;=1",
  'say "hi", =1',
  "NULL",
  "#N/A",
  "1.000",
  "Total",
  "李",
];

eachDatabase((database) => {
  it("exports files that import reads back whole, and in which no cell is a formula", async () => {
    const source = await ownServer({ database });
    const members = [await source.addUser({ admin: true, locale: "en-GB", picture: "https://example.org/a,b.png" })];
    members.push(await source.addUser({ active: false, emailVerified: false, sub: "007" }));
    for (const text of awkward) {
      members.push(await source.addUser({ username: text, givenName: text, email: null, password: undefined }));
    }
    await source.addRegion({ id: 1, name: "=Köln", members: members.slice(1), ambassadors: members.slice(0, 1) });
    await source.addRegion({ id: 2, name: "Halle, Saale | 12:30", members: members.slice(0, 3) });
    const original = await everyone(source);
    expect(original).toHaveLength(members.length);

    for (const format of ["csv", "json"] as const) {
      const [file, target] = [await exportFile(source, format), await ownServer({ database })];
      expect(await importFile(target, file)).toMatchObject({ problems: [], notices: [] });
      expect(await everyone(target)).toEqual(original);
      await target.loggedIn(members[0]);
      expect(await importFile(source, file)).toMatchObject({ existing: members.length, notices: [] });
    }

    const csv = await exportFile(source, "csv");
    const cells = [...parse(csv).flat(), ...csv.split(/;|\r\n/)];
    expect(cells.filter((cell) => FORMULA.test(cell))).toEqual([]);
    expect(await exportFile(source, "csv", false)).not.toContain("argon2");
  });
});

it("gives back every text from its cell", () => {
  const unit = fc.constantFrom(..."=+-@',;\" a1.E#", "NULL", "\\N", "#N/A");
  const property = fc.property(fc.string({ unit, maxLength: 8 }), (text) => {
    expect(textOfCell(cellOfText(text))).toBe(text);
    expect(cellOfText(text).split(/[,;]/)).not.toContainEqual(expect.stringMatching(FORMULA));
  });
  fc.assert(property, { seed: 4, numRuns: 3000 });
});
