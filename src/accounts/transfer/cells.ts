import type { Text } from "../../config/language.js";
import { quoted } from "./report.js";

/**
 * Where a spreadsheet may start a formula: at the start of a cell, and after a comma or semicolon, since the
 * spreadsheet may split lines at the other one. Apostrophes already there count, so that guarding can be undone.
 */
const FORMULA = /((?:^|[,;])[\s"]*)('*[=+\-@＝＋－＠])/g;
const GUARDED_FORMULA = /((?:^|[,;])[\s"]*)'('*[=+\-@＝＋－＠])/g;

/** How database dumps write a missing value. */
const MISSING = /^(NULL|\\N)$/;
const ERROR_VALUE = /^(#(N\/A|NV|NAME\?|REF!|BEZUG!|VALUE!|WERT!|DIV\/0!|NUM!|ZAHL!|NULL!|#+)|NaN)$/;
const REWRITTEN_NUMBER = /^(\d([.,]\d+)?E\+\d+|\d+[.,]0{1,2}|\d{1,3}([., '\u00a0\u202f]\d{3})+)$/i;

function hasOtherMeaning(text: string): boolean {
  const bare = text.replace(/^'+/, "");
  return MISSING.test(bare) || ERROR_VALUE.test(bare) || REWRITTEN_NUMBER.test(bare);
}

/** The cell for a text: no spreadsheet runs it, and `textOfCell` gives the text back. */
export function cellOfText(text: string): string {
  return hasOtherMeaning(text) ? `'${text}` : text.replace(FORMULA, "$1'$2");
}

export function textOfCell(cell: string): string {
  if (MISSING.test(cell)) return "";
  // How a spreadsheet is told to keep leading zeros.
  if (cell.startsWith('="') && /^="[^"]*"$/.test(cell)) return cell.slice(2, -1);
  if (!cell.includes("'")) return cell;
  return cell.startsWith("'") && hasOtherMeaning(cell) ? cell.slice(1) : cell.replace(GUARDED_FORMULA, "$1$2");
}

/** What is wrong with a cell whose value a spreadsheet has replaced. */
export function damageIn(cell: string, isIdentifier: boolean): Text | undefined {
  if (ERROR_VALUE.test(cell)) {
    return {
      en: `${quoted(cell)} is a spreadsheet's error value. Put the real value there.`,
      de: `${quoted(cell)} ist ein Fehlerwert der Tabellenkalkulation. Bitte den richtigen Wert eintragen.`,
    };
  }
  if (!isIdentifier || !REWRITTEN_NUMBER.test(cell)) return undefined;
  return {
    en: `${quoted(cell)} looks like a number that a spreadsheet has rewritten. Format the column as text and enter it again, or put ' in front if it is right.`,
    de: `${quoted(cell)} sieht nach einer Zahl aus, die die Tabellenkalkulation umgeschrieben hat. Bitte die Spalte als Text formatieren und neu eingeben, oder ' voranstellen, falls der Wert stimmt.`,
  };
}
