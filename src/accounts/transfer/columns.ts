import { quoted, type Remark, UnreadableFile } from "./report.js";

/** Each field and the headings that mean it, without case, spaces and punctuation. */
const headings = {
  sub: "sub subject",
  username: "username user login loginname userlogin preferredusername benutzername benutzer nutzername anmeldename",
  email: "email mail emailaddress mailaddress useremail emailadresse mailadresse",
  emailVerified: "emailverified",
  givenName: "givenname firstname forename vorname",
  familyName: "familyname lastname surname nachname familienname",
  picture: "picture pictureurl avatar avatarurl bild",
  locale: "locale language sprache",
  active: "active enabled isactive aktiv",
  admin: "admin administrator isadmin",
  regions: "regions region regionids regionid regionen",
  ambassadorOf: "ambassadorof ambassador regionambassador botschafter botschafterin",
  passwordHash: "passwordhash hash password passwort passworthash",
} as const;

export type Field = keyof typeof headings;

const fieldsByHeading = new Map(
  Object.entries(headings).flatMap(([field, names]) => names.split(" ").map((name) => [name, field as Field] as const)),
);

/** One user as the file has it, before any rule is applied. */
export interface SourceRow {
  line: number;
  values: Partial<Record<Field, unknown>>;
}

export interface Source {
  /** How the file spells each field. */
  headings: Partial<Record<Field, string>>;
  rows: AsyncIterable<SourceRow> | Iterable<SourceRow>;
}

/** Where a reader puts what it has to say. */
export interface Remarks {
  problems: Remark[];
  notices: Remark[];
}

function simplified(heading: string): string {
  return heading
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

export function fieldOf(heading: string): Field | undefined {
  return fieldsByHeading.get(simplified(heading));
}

/** A guess at these would be wrong for good: a `sub` never changes, and an inverted flag lets people in. */
function refuseAmbiguous(heading: string, present: (Field | undefined)[], line: number): void {
  const name = simplified(heading);
  const refuse = (meanings: string): never => {
    const message = {
      en: `The column ${quoted(heading)} is ambiguous. Use ${meanings} for it, or remove it.`,
      de: `Die Spalte ${quoted(heading)} ist mehrdeutig. Bitte stattdessen ${meanings} verwenden oder sie entfernen.`,
    };
    throw new UnreadableFile(message, line);
  };
  if (/^(id|uid|uuid|userid|benutzerid)$/.test(name) && !present.includes("sub")) refuse('"sub"');
  if (/^(name|fullname|realname|displayname)$/.test(name) && !present.includes("familyName")) {
    refuse('"given_name" / "family_name"');
  }
  if (/^(inactive|disabled|blocked|locked|deleted|gesperrt|inaktiv)$/.test(name) && !present.includes("active")) {
    refuse('"active" (yes/no)');
  }
}

/** The field of each heading, or undefined for one that is left out. */
export function fieldsOf(names: string[], line: number): (Field | undefined)[] {
  const fields = names.map(fieldOf);
  for (const [index, name] of names.entries()) {
    const field = fields[index];
    if (!field) refuseAmbiguous(name, fields, line);
    else if (fields.indexOf(field) < index) {
      const first = quoted(names[fields.indexOf(field)] ?? "");
      const message = {
        en: `The columns ${first} and ${quoted(name)} mean the same. Keep one of them.`,
        de: `Die Spalten ${first} und ${quoted(name)} bedeuten dasselbe. Bitte nur eine behalten.`,
      };
      throw new UnreadableFile(message, line);
    }
  }
  return fields;
}

export function leftOut(heading: string, line: number): Remark {
  return {
    line,
    message: {
      en: `Portico has no field ${quoted(heading)}. It is left out.`,
      de: `Portico kennt kein Feld ${quoted(heading)}. Es wird ausgelassen.`,
    },
  };
}
