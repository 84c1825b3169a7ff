import type { Actor } from "../../activity/activity.js";
import type { Remarks } from "./columns.js";
import { chooseSubs, newEntries } from "./compare.js";
import { readCsv } from "./csv.js";
import { decode } from "./decode.js";
import { type Entry, readEntries } from "./entries.js";
import { looksLikeJson, readJson } from "./json.js";
import { RegionLists } from "./region-lists.js";
import { type ImportProgress, type ImportReport, UnreadableFile } from "./report.js";
import { type ImportParts, writeEntries } from "./write.js";

/** Every row is held in memory until all are known to be good. */
export const LARGEST_IMPORT_BYTES = 64 * 1024 * 1024;

export interface ImportOptions {
  dryRun?: boolean;
  /** Creates a region that the file only names. One written as `id:name` is always created. */
  createRegions?: boolean;
  /** For a file that is neither Unicode nor Windows-1252. */
  encoding?: string;
  onProgress?: (progress: ImportProgress) => void;
}

/** Where each phase starts and ends, as parts of the whole. */
const phases = { reading: [0, 0.5], comparing: [0.5, 0.6], writing: [0.6, 1] } as const;

function progressOf(phase: ImportProgress["phase"], { onProgress }: ImportOptions): (fraction: number) => void {
  const [start, end] = phases[phase];
  return (fraction) => onProgress?.({ phase, fraction: start + (end - start) * fraction });
}

async function read(
  bytes: Uint8Array,
  options: ImportOptions,
  context: Remarks & { lists: RegionLists; createdAt: number },
): Promise<Entry[]> {
  try {
    if (bytes.length > LARGEST_IMPORT_BYTES) {
      const limit = `${LARGEST_IMPORT_BYTES / 2 ** 20} MiB`;
      throw new UnreadableFile({
        en: `The file is larger than ${limit}. Split it.`,
        de: `Die Datei ist größer als ${limit}. Bitte aufteilen.`,
      });
    }
    const text = decode(bytes, options.encoding, context.notices);
    if (text.trim() === "") throw new UnreadableFile({ en: "The file is empty.", de: "Die Datei ist leer." });
    const source = (looksLikeJson(text) ? readJson : readCsv)(text, context, progressOf("reading", options));
    return await readEntries(source, context);
  } catch (error) {
    if (!(error instanceof UnreadableFile)) throw error;
    context.problems.push(error.remark);
    return [];
  }
}

/** A `sub` never changes, so one that is missing by mistake should be seen in the dry run. */
function noteMissingSubs(entries: Entry[], { notices }: Remarks): void {
  const missing = entries.filter(({ user }) => !user.sub);
  if (missing.length === 0 || missing.length === entries.length) return;
  const message = {
    en: `Unlike others, this row has no sub, and gets one made from the user name. Such rows: ${missing.length}.`,
    de: `Anders als andere hat diese Zeile keine Kennung (sub) und bekommt eine aus dem Benutzernamen. Solche Zeilen: ${missing.length}.`,
  };
  notices.push({ line: missing[0]?.line, message });
}

/** Adds the users of a CSV or JSON file: all of them or none. Users who are already there stay as they are. */
export async function importUsers(
  parts: ImportParts,
  actor: Actor,
  bytes: Uint8Array,
  options: ImportOptions = {},
): Promise<ImportReport> {
  const { store, clock } = parts;
  const remarks: Remarks = { problems: [], notices: [] };
  const lists = new RegionLists(await store.regions.all(), options.createRegions ?? false);
  const all = await read(bytes, options, { ...remarks, lists, createdAt: clock() });
  const regions = lists.numberNew(Number((await store.meta.get("highestRegionId")) ?? 0));
  const entries = await newEntries(store, all, remarks, progressOf("comparing", options));
  if (remarks.problems.length > 0) {
    remarks.problems.sort((one, other) => (one.line ?? 0) - (other.line ?? 0));
    return { outcome: "refused", created: 0, existing: 0, administrators: 0, newRegions: [], ...remarks };
  }

  noteMissingSubs(entries, remarks);
  // A region that only existing users name would stay empty, and one that was deleted would come back.
  const joined = new Set<number | undefined>();
  for (const entry of entries) for (const { id } of entry.regions.keys()) joined.add(id);
  const newRegions = regions.filter(({ id }) => joined.has(id));
  if (!options.dryRun && entries.length > 0) {
    await chooseSubs(store, entries);
    await writeEntries(parts, actor, { entries, newRegions }, progressOf("writing", options));
  }
  return {
    outcome: options.dryRun ? "dry-run" : "imported",
    created: entries.length,
    existing: all.length - entries.length,
    administrators: entries.filter(({ user }) => user.admin).length,
    newRegions,
    ...remarks,
  };
}
