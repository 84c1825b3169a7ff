import iconv from "iconv-lite";
import { describe, expect, it } from "vitest";
import { useServer } from "../support/server.js";
import { importFile } from "./files.js";

const server = useServer();
let serial = 0;

describe("a file as spreadsheets save it", () => {
  const csv = (name: string) => `username,email,given_name,family_name\n${name},${name}@example.org,Jürgen,Weiß–Œ\n`;
  const rows = (change: (text: string) => string) => (name: string) => change(csv(name));

  it.each<[string, (name: string) => string | Uint8Array]>([
    ["UTF-8", csv],
    ["UTF-8 with a mark", rows((text) => `\ufeff${text}`)],
    ["UTF-16LE with tabs", (name) => iconv.encode(csv(name).replaceAll(",", "\t"), "utf-16le", { addBOM: true })],
    ["UTF-16BE without a mark", (name) => iconv.encode(csv(name), "utf-16be")],
    ["Windows-1252", (name) => iconv.encode(csv(name), "windows-1252")],
    ["semicolons and CRLF", rows((text) => text.replaceAll(",", ";").replaceAll("\n", "\r\n"))],
    ["CR alone", rows((text) => text.replaceAll("\n", "\r"))],
    ["a sep= line", rows((text) => `sep=;\n${text.replaceAll(",", ";")}`)],
    ["a title and empty rows", rows((text) => `Members, 2031,,\n,,,\n\n${text.replace("\n", "\n\n,,,\n")}\n`)],
    ["titles that look like headings", rows((text) => `User,,,\nUser:,admin,,\n"Two\nlines",,,\n${text}`)],
    ["other spellings", rows((text) => text.replace(/.*/, " User Name ,E-MAIL,First name,familyName"))],
    ["German headings", rows((text) => text.replace(/.*/, "Benutzername,E-Mail-Adresse,Vorname,Nachname"))],
    ["quotes and spaces", rows((text) => text.replace(/[^,\n]+/g, ' "$&"'))],
    ["decomposed accents", rows((text) => text.normalize("NFD"))],
    ["empty columns", rows((text) => text.replace(/^(.+)$/gm, ",$1,,"))],
    ...[
      ["a JSON list", "[", "]"],
      ["JSON under a key", '{"users": [', "]}"],
      ["JSON lines", "", "\n"],
    ].map(([kind, before, after]): [string, (name: string) => string] => [
      kind,
      (username) => {
        const user = { username, email: `${username}@example.org`, givenName: "Jürgen", family_name: "Weiß–Œ" };
        return before + JSON.stringify(user) + after;
      },
    ]),
  ])("gives the same user from %s", async (_kind, file) => {
    const username = `reader${++serial}`;
    expect(await importFile(server, file(username))).toMatchObject({ problems: [], created: 1 });
    expect(await server.core.builtIn.users.named(username)).toMatchObject({
      email: `${username}@example.org`,
      givenName: "Jürgen",
      familyName: "Weiß–Œ",
    });
  });

  it("says what it assumed and what it left out", async () => {
    const file = iconv.encode("Club list\nusername;shoe size\nJörg;44\n", "windows-1252");
    expect((await importFile(server, file, { dryRun: true })).notices).toEqual([
      expect.stringContaining('3: The file is not UTF-8 and was read as Windows-1252, which gives "Jörg"'),
      expect.stringContaining("2: This line is the header"),
      '2: Portico has no field "shoe size". It is left out.',
    ]);
  });

  it("points out a row that is cut short, and one without the sub that others have", async () => {
    const file = "username,email,sub\nwhole,whole@example.org,1\ncut,cut@exam";
    expect((await importFile(server, file, { dryRun: true })).notices).toEqual([
      expect.stringContaining("3: This row is the first with fewer cells"),
      expect.stringContaining("3: Unlike others, this row has no sub"),
    ]);
  });

  it("takes a region's id as text in JSON", async () => {
    const file = '[{"username": "texty", "regions": [{"id": "741", "name": "Köln"}]}]';
    expect((await importFile(server, file, { dryRun: true })).newRegions).toEqual([{ id: 741, name: "Köln" }]);
  });

  it("reads another code page once it is named", async () => {
    const file = iconv.encode("username,family_name\nlech,Wałęsa\n", "windows-1250");
    expect((await importFile(server, file)).problems).toEqual([expect.stringContaining("name its encoding")]);
    await importFile(server, file, { encoding: "windows-1250" });
    expect((await server.core.builtIn.users.named("lech")).familyName).toBe("Wałęsa");
  });

  it("reads yes and no in the usual spellings", async () => {
    await importFile(server, "username,active\nflag1,WAHR\nflag2,nein\nflag3,0\nflag4,\nflag5,False\n");
    const { users } = await server.core.builtIn.users.search({ query: "flag" });
    expect(users.map(({ active }) => active)).toEqual([true, false, false, true, false]);
  });
});

describe("a file that is ambiguous or damaged", () => {
  it.each<[string, string | Uint8Array, string]>([
    ["nothing", " \n", "The file is empty"],
    ["a workbook", Buffer.from("504b030414000000", "hex"), "This is a workbook"],
    ["no header", "ada,ada@example.org\n", 'No column is headed "username"'],
    ["an id column", "id,username\n7,ada\n", '1: The column "id" is ambiguous'],
    ["a full name", "username,name\nada,Ada Lovelace\n", '1: The column "name" is ambiguous'],
    ["an inverted flag", "username,blocked\nada,1\n", '1: The column "blocked" is ambiguous'],
    ["one column twice", "username,email,mail\nada,,\n", '"email" and "mail" mean the same'],
    ["too many cells", "username,given_name\nada,Ada,Countess\n", "2: The row has 3 cells and the header 2"],
    ["an open quotation", 'username,given_name\nada,Ada\nbob,"Bob\neve,Eve\n', "3: A quotation mark opens a cell"],
    ["a rewritten number", "username;sub\nada;1,23457E+11\n", '2, sub: "1,23457E+11" looks like a number'],
    ["an error value", "username,given_name\nada,#N/A\n", '2, given_name: "#N/A" is a spreadsheet\'s error'],
    ["a row of totals", "username,sub\nada,1\nTotal,2\n", '3: "Total" looks like a row of totals'],
    ["a flag that is neither", "username,admin\nada,maybe\n", '2, admin: "maybe": Use yes or no'],
    ["mixed encodings", Buffer.from("username\nJ\xc3\xb6rg\nJ\xfcrgen\n", "latin1"), "3: The file mixes encodings"],
    ["JSON that is cut off", '[\n{"username": "ada"},\n{"username": "b', "3: This is not valid JSON"],
    ["a comment before JSON", '// members\n[\n  {\n"username": "ada"}]', "1: This is not valid JSON"],
    ["a sub that is not a number", "username,sub\nada,NaN\n", '2, sub: "NaN" is a spreadsheet'],
    ["JSON of the wrong type", '[{"username": ["ada"]}]', "1, username: "],
    ["a sub beyond exact numbers", '[{"username": "ada", "sub": 12345678901234567890}]', "1, sub: "],
  ])("is refused for %s", async (_kind, file, message) => {
    const report = await importFile(server, file);
    expect(report).toMatchObject({ outcome: "refused", problems: [expect.stringContaining(message)] });
  });

  it.each([
    ["a quoted cell", 'username,bio\neve,"x\nusername,email,admin\nevil,,yes\nrest,,"\n'],
    ["a quoted cell under no header", 'member,bio\neve,"x\nusername,email,admin\nevil,,yes\nrest,,"\n'],
    ["a row with another separator", "username,bio\neve,;user;admin;\nmallory,;evil;yes;\n"],
  ])("does not take what a user wrote in %s for the header", async (_kind, file) => {
    const { administrators, notices } = await importFile(server, file, { dryRun: true });
    expect(administrators).toBe(0);
    expect(notices.join()).not.toContain("This line is the header");
  });

  it.each([
    ["a run of CRs", `${"\r".repeat(200_000)}ada`, 'No column is headed "username"'],
    ["JSON that was escaped twice", `[{${'\\"username\\":\\"a\\",'.repeat(20_000)}}]`, "not valid JSON"],
  ])("is not held up by %s", { timeout: 10_000 }, async (_kind, file, message) => {
    expect((await importFile(server, file)).problems).toEqual([expect.stringContaining(message)]);
  });

  it("stops reading a file with problems beyond counting", async () => {
    const file = `username,email,sub,picture,locale\n${"NaN,NaN,NaN,NaN,NaN\n".repeat(20_100)}`;
    const { problems } = await importFile(server, file);
    expect(problems).toHaveLength(100_001);
    expect(problems.at(-1)).toContain("the rest was not read");
  });

  it("does not repeat a password that stands where a hash should", async () => {
    const { problems } = await importFile(server, "username,password\nada,hunter2-in-the-clear\n");
    expect(problems).toEqual([expect.stringContaining("2, password: This is neither a whole bcrypt hash")]);
    expect(problems.join()).not.toContain("hunter2");
  });
});
