import { isUtf8 } from "node:buffer";
import iconv from "iconv-lite";
import { quoted, type Remark, UnreadableFile } from "./report.js";

const marks: [hex: string, encoding: string][] = [
  ["efbbbf", "utf-8"],
  ["fffe0000", "utf-32le"],
  ["0000feff", "utf-32be"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
];

/** The starts of ZIP (xlsx, ods, numbers), OLE (xls), gzip and PDF files. */
const BINARY_FORMAT = /^(504b0304|d0cf11e0|1f8b|25504446)/;

/** A UTF-8 sequence for a Latin, Greek or Cyrillic letter, read as Latin-1. */
const UTF8_LETTER = /[\xc3-\xc5\xce-\xd1][\x80-\xbf]/;

/**
 * What other code pages look like when they are read as Windows-1252: an undefined byte, a symbol inside a word
 * (DOS, Mac, Central European), or a word with no plain letter in it (Cyrillic, Greek).
 */
const OTHER_CODE_PAGE = /\ufffd|\p{L}[‚„…†‡ˆ‰‹“”•˜™›¡-©«¬®-±³¶¸¹»-¿×÷]\p{L}|\p{Ll}[ŠŽŸŒƒ]|\p{Lu}[Ÿƒ]\p{Ll}|[À-ÿ]{4}/u;

export function lineAt(text: string, position: number): number {
  return text.slice(0, position).split("\n").length;
}

function wordAt(text: string, position: number): string {
  const before = /[^\s,;"]*$/.exec(text.slice(Math.max(0, position - 20), position));
  return quoted(`${before?.[0]}${/^[^\s,;"]*/.exec(text.slice(position, position + 20))?.[0]}`);
}

function textIn(bytes: Buffer, encoding: string): string {
  return iconv.decode(bytes, encoding).replace(/(?<!\r)\r+\n|\r/g, "\n");
}

/** Without a mark, UTF-16 shows in the zero byte that each ASCII character has. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const start = bytes.subarray(0, 400);
  const zeros = (parity: number): number => start.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  if (zeros(0) + zeros(1) < start.length / 8 || zeros(0) === zeros(1)) return undefined;
  return zeros(1) > zeros(0) ? "utf-16le" : "utf-16be";
}

function asWindows1252(bytes: Buffer, notices: Remark[]): string {
  const latin1 = textIn(bytes, "latin1");
  const utf8 = latin1.search(UTF8_LETTER);
  if (utf8 >= 0) {
    const text = textIn(bytes, "utf-8");
    const message = {
      en: `The file mixes encodings: line ${lineAt(latin1, utf8)} has UTF-8 and this line has something else. Save all of it as UTF-8.`,
      de: `Die Datei mischt Kodierungen: Zeile ${lineAt(latin1, utf8)} enthält UTF-8, diese Zeile etwas anderes. Bitte alles als UTF-8 speichern.`,
    };
    throw new UnreadableFile(message, lineAt(text, text.indexOf("\ufffd")));
  }
  const text = textIn(bytes, "windows-1252");
  const odd = text.search(OTHER_CODE_PAGE);
  if (odd >= 0) {
    const message = {
      en: `The file is not UTF-8, and as Windows-1252 it reads ${wordAt(text, odd)}. Save it as UTF-8, or name its encoding (such as windows-1250, cp850 or macroman).`,
      de: `Die Datei ist kein UTF-8, und als Windows-1252 steht dort ${wordAt(text, odd)}. Bitte als UTF-8 speichern oder die Kodierung angeben (etwa windows-1250, cp850 oder macroman).`,
    };
    throw new UnreadableFile(message, lineAt(text, odd));
  }
  const first = text.search(/\P{ASCII}/u);
  notices.push({
    line: lineAt(text, first),
    message: {
      en: `The file is not UTF-8 and was read as Windows-1252, which gives ${wordAt(text, first)}. If that is wrong, name its encoding.`,
      de: `Die Datei ist kein UTF-8 und wurde als Windows-1252 gelesen, das ergibt ${wordAt(text, first)}. Falls das falsch ist, bitte die Kodierung angeben.`,
    },
  });
  return text;
}

/** The file's text, with every line ending as "\n". A byte-order mark outranks `named`. */
export function decode(input: Uint8Array, named: string | undefined, notices: Remark[]): string {
  const bytes = Buffer.from(input.buffer, input.byteOffset, input.byteLength);
  const start = bytes.toString("hex", 0, 4);
  if (BINARY_FORMAT.test(start)) {
    throw new UnreadableFile({
      en: 'This is a workbook, archive or document, not text. In the spreadsheet choose "Save as" and "CSV UTF-8".',
      de: "Das ist eine Arbeitsmappe, ein Archiv oder ein Dokument, kein Text. Bitte in der Tabellenkalkulation als „CSV UTF-8“ speichern.",
    });
  }
  const name = named ?? "";
  if (named && !iconv.encodingExists(named)) {
    throw new UnreadableFile({
      en: `There is no encoding ${quoted(name)}. Examples: utf-8, windows-1250, iso-8859-15, cp850, macroman.`,
      de: `Die Kodierung ${quoted(name)} gibt es nicht. Beispiele: utf-8, windows-1250, iso-8859-15, cp850, macroman.`,
    });
  }
  const marked = marks.find(([mark]) => start.startsWith(mark))?.[1];
  const encoding = marked || named || unmarkedUtf16(bytes) || (isUtf8(bytes) ? "utf-8" : undefined);
  const text = encoding ? textIn(bytes, encoding) : asWindows1252(bytes, notices);
  // Ctrl-Z ends a file from DOS, and joined files have a mark in the middle.
  return (text.endsWith("\x1a") ? text.slice(0, -1) : text).replace(/^\ufeff+/gm, "");
}
