import { setImmediate as nextTurn } from "node:timers/promises";
import { CsvError, type Options, parse } from "csv-parse";
import { parse as parseAtOnce } from "csv-parse/sync";
import type { Text } from "../../config/language.js";
import { damageIn, textOfCell } from "./cells.js";
import { type Field, fieldOf, fieldsOf, leftOut, type Remarks, type Source, type SourceRow } from "./columns.js";
import { quoted, stopIfHopeless, UnreadableFile } from "./report.js";

const DELIMITERS = [",", ";", "\t", "|"];
const LINES_BEFORE_HEADER = 100;
/** Small, because the parser is slow on blank lines, and the server answers others only between chunks. */
const CHUNK_BYTES = 8192;

const shortRow: Text = {
  en: "This row is the first with fewer cells than the header. The missing ones count as empty: check that the file is whole.",
  de: "Diese Zeile ist die erste mit weniger Zellen als die Kopfzeile. Die fehlenden gelten als leer: Bitte prüfen, ob die Datei vollständig ist.",
};

interface Header {
  line: number;
  offset: number;
  delimiter: string;
  names: string[];
  known: number;
}

function dialect(delimiter: string): Options {
  // csv-parse would trim a tab that is the delimiter.
  return { delimiter, record_delimiter: "\n", relax_column_count: true, relax_quotes: true, ltrim: delimiter !== "\t" };
}

function firstRecord(text: string, delimiter: string): string[] {
  try {
    return (parseAtOnce(text, { ...dialect(delimiter), to: 1 })[0] ?? []).map((name) => name.trim());
  } catch (error) {
    if (error instanceof CsvError) return [];
    throw error;
  }
}

/** Unlike a title such as "User" or a label such as "User:", it can be nothing else. */
function isSurelyHeader({ names }: Header): boolean {
  const namesUsers = names.some((name) => fieldOf(name) === "username" && !name.endsWith(":"));
  return namesUsers && names.filter(Boolean).length > 1;
}

/**
 * The line and delimiter that give the most known headings. Whatever stands above is a title. Users write the cells
 * of their own rows, so neither a line below a sure header nor one inside a quoted cell is looked at.
 */
function findHeader(text: string): Header {
  let best: Header | undefined;
  let inQuotes = false;
  for (let line = 1, offset = 0; line <= LINES_BEFORE_HEADER && offset < text.length; line++) {
    for (const delimiter of inQuotes ? [] : DELIMITERS) {
      const names = firstRecord(text.slice(offset, offset + 8192), delimiter);
      const known = new Set(names.map(fieldOf).filter(Boolean)).size;
      if (known > (best?.known ?? 0)) best = { line, offset, delimiter, names, known };
    }
    if (best && isSurelyHeader(best)) break;
    const end = text.indexOf("\n", offset) + 1 || text.length;
    for (; offset < end; offset++) if (text[offset] === '"') inQuotes = !inQuotes;
  }
  if (best?.names.some((name) => fieldOf(name) === "username")) return best;
  const example = "username,email,given_name,family_name";
  const message = {
    en: `No column is headed "username". The file needs a header row such as ${example}, separated by commas, semicolons or tabs.`,
    de: `Keine Spalte heißt "username" oder "Benutzername". Die Datei braucht eine Kopfzeile wie ${example}, getrennt durch Kommas, Semikolons oder Tabulatoren.`,
  };
  throw new UnreadableFile(message, best?.line);
}

/** Each record from the header on, with the line on which it starts. */
async function* records(
  text: string,
  header: Header,
  onProgress: (fraction: number) => void,
): AsyncGenerator<{ line: number; cells: string[] }> {
  const bytes = Buffer.from(text.slice(header.offset));
  const ready: { line: number; cells: string[] }[] = [];
  let line = header.line;
  const parser = parse(dialect(header.delimiter)).on("data", (cells: string[]) => {
    ready.push({ line, cells: cells.map((cell) => cell.trim()) });
    line++;
    for (const cell of cells) if (cell.includes("\n")) line += cell.split("\n").length - 1;
  });
  const failure = new Promise((resolve) => parser.on("error", resolve).on("end", resolve));
  for (let start = 0; start < bytes.length && !parser.errored; start += CHUNK_BYTES) {
    await new Promise((resolve) => parser.write(bytes.subarray(start, start + CHUNK_BYTES), resolve));
    yield* ready.splice(0);
    onProgress(start / bytes.length);
    await nextTurn();
  }
  parser.end();
  const failed = await failure;
  yield* ready;
  if (!failed) return;
  const message = {
    en: 'A quotation mark opens a cell here and does not close it. Inside a quoted cell, write " twice.',
    de: 'Hier öffnet ein Anführungszeichen eine Zelle und schließt sie nicht. In einer solchen Zelle bitte " doppelt schreiben.',
  };
  throw new UnreadableFile(message, line);
}

function misfit(cells: string[], { names, delimiter }: Header): Text | undefined {
  const separator = delimiter === "\t" ? "Tab" : `"${delimiter}"`;
  if (cells.some((cell, index) => cell !== "" && index >= names.length)) {
    return {
      en: `The row has ${cells.length} cells and the header ${names.length}. Put a value that contains ${separator} in quotation marks, as argon2 hashes need among commas.`,
      de: `Die Zeile hat ${cells.length} Zellen, die Kopfzeile ${names.length}. Ein Wert, der ${separator} enthält, gehört in Anführungszeichen, zwischen Kommas also auch ein argon2-Hash.`,
    };
  }
  if (cells.length === 1 && names.length > 1) {
    return {
      en: `The line has no ${separator}, which separates the header's columns. Remove it if it is a remark.`,
      de: `Die Zeile enthält kein ${separator}, das die Spalten der Kopfzeile trennt. Bitte entfernen, falls sie eine Anmerkung ist.`,
    };
  }
  const first = cells.find(Boolean) ?? "";
  if (
    /^(Total|TOTAL|Grand [Tt]otal|Sum|Summe|Gesamt)\b/.test(first) &&
    cells.every((cell) => cell === first || !/\p{L}/u.test(cell))
  ) {
    return {
      en: `${quoted(first)} looks like a row of totals, not a user. Remove it.`,
      de: `${quoted(first)} sieht nach einer Summenzeile aus, nicht nach einem Benutzer. Bitte entfernen.`,
    };
  }
  return undefined;
}

export function readCsv(text: string, { problems, notices }: Remarks, onProgress: (fraction: number) => void): Source {
  const header = findHeader(text);
  const fields = fieldsOf(header.names, header.line);
  const unreported = new Set(fields.flatMap((field, index) => (field ? [] : [index])));
  if (/[\p{L}\p{N}]/u.test(text.slice(0, header.offset).replace(/^"?sep=./i, ""))) {
    const message = {
      en: "This line is the header. What stands above it is left out.",
      de: "Diese Zeile ist die Kopfzeile. Was darüber steht, wird ausgelassen.",
    };
    notices.push({ line: header.line, message });
  }

  function rowOf(line: number, cells: string[]): SourceRow | undefined {
    const row: SourceRow = { line, values: {} };
    const before = problems.length;
    for (const [index, cell] of cells.entries()) {
      if (cell === "") continue;
      const field = fields[index];
      const column = header.names[index];
      if (unreported.delete(index)) notices.push(leftOut(column || `#${index + 1}`, header.line));
      if (!field) continue;
      const message = damageIn(cell, field === "sub" || field === "username");
      if (message) problems.push({ line, column, message });
      row.values[field] = textOfCell(cell);
    }
    return problems.length === before ? row : undefined;
  }

  async function* rows(): AsyncGenerator<SourceRow> {
    const width = fields.findLastIndex(Boolean) + 1;
    let shortSeen = false;
    for await (const { line, cells } of records(text, header, onProgress)) {
      stopIfHopeless(problems, line);
      const isHeader = header.names.every((name, index) => name === cells[index]);
      if (isHeader || cells.every((cell) => cell === "")) continue;
      const message = misfit(cells, header);
      const row = message ? undefined : rowOf(line, cells);
      if (message) problems.push({ line, message });
      if (row && cells.length < width && !shortSeen) notices.push({ line, message: shortRow });
      shortSeen ||= cells.length < width;
      if (row) yield row;
    }
  }

  const headings: Partial<Record<Field, string>> = {};
  for (const [index, field] of fields.entries()) if (field) headings[field] = header.names[index];
  return { headings, rows: rows() };
}
