import type { Text } from "../../config/language.js";

export interface Remark {
  /** Counted from 1, as an editor does. Absent when the remark is about the whole file. */
  line?: number;
  /** The heading or JSON property, as the file spells it. */
  column?: string;
  message: Text;
}

export interface ImportReport {
  /** Only "imported" has changed anything. */
  outcome: "imported" | "dry-run" | "refused";
  /** New users: those that were created, or in a dry run would be. */
  created: number;
  /** Rows whose user is already there. They are left as they are. */
  existing: number;
  /** How many of the new users are administrators. */
  administrators: number;
  newRegions: { id: number; name: string }[];
  /** Any of these refuses the whole file. */
  problems: Remark[];
  /** What was assumed or left out. */
  notices: Remark[];
}

export interface ImportProgress {
  phase: "reading" | "comparing" | "writing";
  /** Of the whole import, from 0 to 1. */
  fraction: number;
}

/** A fault after which the rest of the file cannot be read. */
export class UnreadableFile extends Error {
  readonly remark: Remark;

  constructor(message: Text, line?: number) {
    super(message.en);
    this.remark = { line, message };
  }
}

const MOST_PROBLEMS = 100_000;

/** Problems are held in memory, and a large file of short bad rows has millions. */
export function stopIfHopeless(problems: readonly Remark[], line: number): void {
  if (problems.length < MOST_PROBLEMS) return;
  const message = {
    en: "There are too many problems above this line, so the rest was not read.",
    de: "Über dieser Zeile stehen zu viele Fehler, daher wurde der Rest nicht gelesen.",
  };
  throw new UnreadableFile(message, line);
}

/** A value from the file, short enough for a message. */
export function quoted(value: string): string {
  return `"${value.length > 60 ? `${[...value.slice(0, 120)].slice(0, 60).join("")}…` : value}"`;
}

export function summaryOf(report: ImportReport): Text {
  const { created, existing, administrators, newRegions, problems } = report;
  if (report.outcome === "refused") {
    return {
      en: `Nothing was imported: the file has ${problems.length === 1 ? "1 problem" : `${problems.length} problems`}.`,
      de: `Nichts wurde importiert: Die Datei hat ${problems.length} Fehler.`,
    };
  }
  const dry = report.outcome === "dry-run";
  return {
    en:
      `${dry ? "Dry run, nothing was changed." : "Imported."} New users: ${created} (administrators: ${administrators}). ` +
      `Already there: ${existing}. New regions: ${newRegions.length}.`,
    de:
      `${dry ? "Probelauf, nichts wurde geändert." : "Importiert."} Neue Benutzer: ${created} (Administratoren: ${administrators}). ` +
      `Schon vorhanden: ${existing}. Neue Regionen: ${newRegions.length}.`,
  };
}
