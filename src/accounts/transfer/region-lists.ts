import type { Text } from "../../config/language.js";
import { newRegionSchema, type Region } from "../regions.js";
import { quoted } from "./report.js";

const SEPARATOR = /[,;|\n]/;

/** A region of the file. A new one that the file only names gets its id once every row has been read. */
export interface NamedRegion {
  id?: number;
  name: string;
}

/** `741:Köln|742:Bonn`, or JSON where a name holds a separator. */
export function regionList(regions: readonly Region[]): string {
  if (regions.some(({ name }) => SEPARATOR.test(name))) return JSON.stringify(regions);
  return regions.map(({ id, name }) => `${id}:${name}`).join("|");
}

/** What is wrong with a row's regions. */
export class RegionFault extends Error {
  constructor(readonly text: Text) {
    super(text.en);
  }
}

function jsonList(text: string): unknown[] | undefined {
  try {
    return text.startsWith("[") ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}

/** Finds the regions that a file means, among those that exist and those that it brings. */
export class RegionLists {
  private readonly added: NamedRegion[] = [];
  private readonly byId = new Map<number, NamedRegion>();
  private readonly byName = new Map<string, NamedRegion>();
  private readonly byLowerCaseName = new Map<string, NamedRegion[]>();

  constructor(
    existing: readonly Region[],
    private readonly createByName: boolean,
  ) {
    for (const region of existing) this.remember(region);
  }

  /** Takes a cell, or a JSON value. */
  read(value: unknown): NamedRegion[] {
    return this.itemsOf(value).map((item) => (typeof item === "string" ? this.fromText(item) : this.fromJson(item)));
  }

  /** Gives an id to each new region that has none, and returns all new ones. */
  numberNew(highestId: number): Region[] {
    let highest = this.added.reduce((most, { id = 0 }) => Math.max(most, id), highestId);
    return this.added.map((region) => {
      region.id ??= ++highest;
      return { id: region.id, name: region.name };
    });
  }

  private itemsOf(value: unknown): unknown[] {
    if (typeof value !== "string") return Array.isArray(value) ? value : [value ?? []].flat();
    const text = value.trim().normalize();
    if (this.byLowerCaseName.has(text.toLowerCase())) return [text];
    return jsonList(text) ?? text.split(SEPARATOR).filter((item) => item.trim() !== "");
  }

  private fromText(item: string): NamedRegion {
    const text = item.trim().normalize();
    const named = this.named(text);
    const [, id, name] = /^(\d+)(?:\s*:\s*(.+))?$/.exec(text) ?? [];
    if (id === undefined) return named ?? this.add({ name: text });
    if (name !== undefined) return named ?? this.withBoth(Number(id), name);
    if (!named || named.id === Number(id)) return this.numbered(Number(id));
    if (!this.byId.has(Number(id))) return named;
    throw new RegionFault({
      en: `${quoted(text)} is the id of one region and the name of another. Write id:name.`,
      de: `${quoted(text)} ist die ID einer Region und der Name einer anderen. Bitte ID:Name schreiben.`,
    });
  }

  private fromJson(item: unknown): NamedRegion {
    if (typeof item === "number") return this.numbered(item);
    const { id: given, name } = (item ?? {}) as Record<string, unknown>;
    const id = typeof given === "string" && /^\d+$/.test(given) ? Number(given) : given;
    if (typeof id === "number") return typeof name === "string" ? this.withBoth(id, name) : this.numbered(id);
    if (id === undefined && typeof name === "string") return this.named(name) ?? this.add({ name });
    throw new RegionFault({
      en: 'A region is an id, a name, or {"id": 741, "name": "Köln"}.',
      de: 'Eine Region ist eine ID, ein Name oder {"id": 741, "name": "Köln"}.',
    });
  }

  private named(given: string): NamedRegion | undefined {
    const name = given.trim().normalize();
    const alike = this.byLowerCaseName.get(name.toLowerCase()) ?? [];
    if (alike.length < 2 || this.byName.has(name)) return this.byName.get(name) ?? alike[0];
    throw new RegionFault({
      en: `${quoted(name)} fits several regions that differ only in letter case. Use the id.`,
      de: `${quoted(name)} passt zu mehreren Regionen, die sich nur in der Schreibweise unterscheiden. Bitte die ID angeben.`,
    });
  }

  private numbered(id: number): NamedRegion {
    const region = this.byId.get(id);
    if (region) return region;
    throw new RegionFault({
      en: `There is no region ${id}. Add it first, or write ${id}:Name to have it created.`,
      de: `Es gibt keine Region ${id}. Bitte erst anlegen, oder ${id}:Name schreiben, damit sie angelegt wird.`,
    });
  }

  /** Regions decide who gets into an app, so an id and a name that disagree are never settled by a guess. */
  private withBoth(id: number, given: string): NamedRegion {
    const name = given.trim().normalize();
    const region = this.byId.get(id) ?? this.byName.get(name);
    if (!region) return this.add({ id, name });
    if ((region.id ?? id) === id && region.name.toLowerCase() === name.toLowerCase()) {
      region.id = id;
      this.byId.set(id, region);
      return region;
    }
    const [theirs, ours] = [quoted(`${id}:${name}`), quoted(`${region.id}:${region.name}`)];
    throw new RegionFault({
      en: `${theirs} contradicts the region ${ours}.`,
      de: `${theirs} widerspricht der Region ${ours}.`,
    });
  }

  private add(given: NamedRegion): NamedRegion {
    const name = quoted(given.name);
    if (given.id === undefined && !this.createByName) {
      throw new RegionFault({
        en: `There is no region ${name}. Add it first, or let the import create missing regions.`,
        de: `Es gibt keine Region ${name}. Bitte erst anlegen, oder fehlende Regionen vom Import anlegen lassen.`,
      });
    }
    const { data: region } = newRegionSchema.safeParse(given);
    if (!region) {
      throw new RegionFault({
        en: `The region ${name} cannot be created: a name has 1 to 100 printable characters, and an id is at most 2147483647.`,
        de: `Die Region ${name} lässt sich nicht anlegen: Ein Name hat 1 bis 100 druckbare Zeichen, eine ID ist höchstens 2147483647.`,
      });
    }
    this.added.push(region);
    return this.remember(region);
  }

  private remember(region: NamedRegion): NamedRegion {
    const lowerCase = region.name.toLowerCase();
    if (region.id !== undefined) this.byId.set(region.id, region);
    this.byName.set(region.name, region);
    this.byLowerCaseName.set(lowerCase, [...(this.byLowerCaseName.get(lowerCase) ?? []), region]);
    return region;
  }
}
