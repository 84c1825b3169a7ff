import stringWidth from "string-width";
import { printable } from "../config/logger.js";

export type Cell = string | number | boolean | null | undefined | readonly (string | number)[];

function shown(cell: Cell): string {
  if (typeof cell === "boolean") return cell ? "yes" : "no";
  return printable(Array.isArray(cell) ? cell.join(", ") : String(cell ?? "")) || "-";
}

function aligned(rows: string[][]): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    for (const [column, text] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, stringWidth(text));
  }
  return rows.map((row) =>
    row
      .map((text, column) => text + " ".repeat((widths[column] ?? 0) - stringWidth(text)))
      .join("  ")
      .trimEnd(),
  );
}

/** Lines with a column for each property of the rows, or `whenEmpty`. */
export function table(rows: readonly Record<string, Cell>[], whenEmpty: string): string[] {
  if (!rows[0]) return [whenEmpty];
  const headings = Object.keys(rows[0]).map((heading) => heading.toUpperCase());
  return aligned([headings, ...rows.map((row) => Object.values(row).map(shown))]);
}

/** A line for each property that is not undefined, or several where it has `lines`. */
export function details(values: Record<string, Cell | { lines: readonly string[] }>): string[] {
  const rows = Object.entries(values).flatMap(([label, value]) => {
    if (value === undefined) return [];
    const [first, ...more] = value && typeof value === "object" && "lines" in value ? value.lines : [value];
    return [[`${label}:`, shown(first)], ...more.map((cell) => ["", shown(cell)])];
  });
  return aligned(rows);
}

/** `2031-03-03 14:05:09Z`: the same on every machine, and it sorts. */
export function moment(time: number): string {
  return `${new Date(time).toISOString().slice(0, 19).replace("T", " ")}Z`;
}
