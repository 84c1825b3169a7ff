import { type Field, fieldsOf, leftOut, type Remarks, type Source, type SourceRow } from "./columns.js";
import { stopIfHopeless, UnreadableFile } from "./report.js";

/** A string, or one character that is not white space. One that never closes is a token too, so it is read once. */
const TOKEN = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|[^ \t]/g;

export function looksLikeJson(text: string): boolean {
  const start = text.slice(0, 4096);
  // The second form is JSON with something in front, which should not be told that it lacks a header row.
  return /^\s*(\[\s*([{\]["\d]|$)|\{)/.test(start) || /^[\s[]*\{\s*"[^"\n]+"\s*:/m.test(start);
}

function invalid(line: number): UnreadableFile {
  const message = {
    en: 'This is not valid JSON for an import. Look for a comment, or a missing or extra comma, quotation mark or bracket. Expected: [{"username": …}, …], the same under "users", or one object a line.',
    de: 'Das ist kein gültiges JSON für einen Import. Fehlt ein Komma, Anführungszeichen oder eine Klammer, ist eines zu viel, oder steht dort ein Kommentar? Erwartet: [{"username": …}, …], dasselbe unter "users" oder ein Objekt je Zeile.',
  };
  return new UnreadableFile(message, line);
}

/**
 * Cuts the list into its objects and leaves each to `JSON.parse`, which by itself would know no lines and would hold
 * a server's thread for the whole file.
 */
function* objects(text: string): Generator<{ line: number; start: number; json: string }> {
  const wrapped = /^\s*\{\s*"users"\s*:\s*\[/i.test(text);
  const listed = wrapped || /^\s*\[/.test(text);
  let opening = wrapped ? 4 : Number(listed);
  let closing = wrapped ? "]}" : listed ? "]" : "";
  let state: "before" | "after" | "closed" = "before";
  let [line, depth, start, startLine] = [1, 0, 0, 1];
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    if (token === "\n") line++;
    else if (opening > 0) opening--;
    else if (depth > 0) {
      if (token === "{") depth++;
      else if (token === "}" && --depth === 0) yield { line: startLine, start, json: text.slice(start, index + 1) };
    } else if (token === "{" && (state === "before" || !listed)) {
      [depth, start, startLine, state] = [1, index, line, "after"];
    } else if (token === "," && state === "after") state = "before";
    else if (token === closing[0]) [closing, state] = [closing.slice(1), "closed"];
    else throw invalid(line);
  }
  if (depth > 0 || closing) throw invalid(depth > 0 ? startLine : line);
}

export function readJson(text: string, { problems, notices }: Remarks, onProgress: (fraction: number) => void): Source {
  const headings: Source["headings"] = {};
  const reported = new Set<string>();
  let previous: { names: string; fields: (Field | undefined)[] } | undefined;

  function rowOf(line: number, object: Record<string, unknown>): SourceRow {
    const names = Object.keys(object);
    if (previous?.names !== names.join("\n")) previous = { names: names.join("\n"), fields: fieldsOf(names, line) };
    const row: SourceRow = { line, values: {} };
    for (const [index, name] of names.entries()) {
      const field = previous.fields[index];
      if (field) {
        headings[field] ??= name;
        row.values[field] = object[name];
      } else if (!reported.has(name) && reported.add(name).size <= 100) notices.push(leftOut(name, line));
    }
    return row;
  }

  function* rows(): Generator<SourceRow> {
    for (const { line, start, json } of objects(text)) {
      stopIfHopeless(problems, line);
      let object: Record<string, unknown>;
      try {
        object = JSON.parse(json);
      } catch {
        // The parser's own message quotes the text, which may be a password hash.
        problems.push(invalid(line).remark);
        continue;
      }
      onProgress(start / text.length);
      yield rowOf(line, object);
    }
  }

  return { headings, rows: rows() };
}
