import { createReadStream, createWriteStream, openSync, rmSync } from "node:fs";
import { pipeline } from "node:stream/promises";
import type { Command } from "commander";
import { exportUsers } from "../../accounts/transfer/export.js";
import { type ImportOptions, importUsers, LARGEST_IMPORT_BYTES } from "../../accounts/transfer/import.js";
import { type ImportProgress, type Remark, summaryOf } from "../../accounts/transfer/report.js";
import { usersAreTheHosts } from "../../accounts/unreachable.js";
import { commandLine } from "../../activity/activity.js";
import { fileFault } from "../../admin/apply/files.js";
import type { Core } from "../../core.js";
import type { Result } from "../action.js";
import { CommandError } from "../failure.js";
import { note, wantsJson } from "../output.js";

const BAR_WIDTH = 30;

/** It stops once the file is known to be too large, which the import then says. */
async function bytesOf(file: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of file === "-" ? process.stdin : createReadStream(file)) {
      chunks.push(chunk);
      size += chunk.length;
      if (size > LARGEST_IMPORT_BYTES) break;
    }
  } catch (error) {
    throw new CommandError(fileFault(file, error).en);
  }
  return Buffer.concat(chunks);
}

function progressBar(): (progress: ImportProgress) => void {
  let shown = "";
  return ({ phase, fraction }) => {
    const bar = "█".repeat(Math.round(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, "░");
    const line = `\r${bar} ${String(Math.floor(fraction * 100)).padStart(3)}% ${phase}\x1b[K`;
    if (line !== shown) process.stderr.write(line);
    shown = line;
  };
}

function located({ line, column, message }: Remark): string {
  const place = [line && `line ${line}`, column].filter(Boolean).join(", ");
  return place ? `${place}: ${message.en}` : message.en;
}

export async function importFile(core: Core, flags: ImportOptions, command: Command): Promise<Result | undefined> {
  if (!core.builtIn) usersAreTheHosts();
  const bytes = await bytesOf(command.args[0] ?? "");
  const onProgress = process.stderr.isTTY ? progressBar() : undefined;
  const report = await importUsers(core, commandLine, bytes, { ...flags, onProgress }).finally(() => {
    if (onProgress) process.stderr.write("\r\x1b[K");
  });
  for (const notice of report.notices) note(`note: ${located(notice)}`);
  for (const problem of report.problems) note(`error: ${located(problem)}`);
  const summary = summaryOf(report).en;
  if (report.outcome === "refused") {
    process.exitCode = 1;
    note(summary);
    if (!wantsJson(command)) return undefined;
  }
  const inEnglish = (remarks: Remark[]): object[] => remarks.map((one) => ({ ...one, message: one.message.en }));
  return {
    value: { ...report, problems: inEnglish(report.problems), notices: inEnglish(report.notices) },
    lines: [summary, ...report.newRegions.map(({ id, name }) => `New region ${id}: ${name}`)],
  };
}

async function writeNewFile(path: string, pieces: AsyncIterable<string>): Promise<void> {
  let fd: number;
  try {
    fd = openSync(path, "wx", 0o600);
  } catch (error) {
    throw new CommandError(`--output: ${fileFault(path, error).en}`);
  }
  try {
    await pipeline(pieces, createWriteStream(path, { fd }));
  } catch (error) {
    // Half an export looks like a whole one.
    rmSync(path, { force: true });
    throw error;
  }
}

export async function exportFile(
  core: Core,
  { output, passwordHashes, ...flags }: { output?: string; format?: "csv" | "json"; passwordHashes: boolean },
  command: Command,
): Promise<Result | undefined> {
  if (!core.builtIn) usersAreTheHosts();
  const impliesJson = output === undefined ? wantsJson(command) : /\.json$/i.test(output);
  const format = flags.format ?? (impliesJson ? "json" : "csv");
  if (output !== undefined) {
    await writeNewFile(output, exportUsers(core, commandLine, { format, passwordHashes, byteOrderMark: true }));
    const hashes = passwordHashes ? " It holds their password hashes: keep it safe." : "";
    return { value: { file: output, format, passwordHashes }, lines: [`Wrote the users to ${output}.${hashes}`] };
  }
  if (impliesJson && format === "csv") throw new CommandError("--json contradicts --format csv. Add --output FILE.");
  for await (const piece of exportUsers(core, commandLine, { format, passwordHashes })) {
    if (await new Promise((written) => process.stdout.write(piece, written))) break;
  }
  return undefined;
}
