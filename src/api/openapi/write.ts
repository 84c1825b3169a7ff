import { mkdir, writeFile } from "node:fs/promises";
import { dirname, extname } from "node:path";
import type { Api } from "../api.js";
import { toJson, toYaml } from "./formats.js";

/** Writes the document of an area, or the main one. The file's extension chooses between JSON and YAML. */
export async function writeOpenApi(api: Api, file: string, { area }: { area?: string } = {}): Promise<void> {
  const format = { ".json": toJson, ".yaml": toYaml, ".yml": toYaml }[extname(file).toLowerCase()];
  if (!format) throw new Error(`Cannot tell the format of "${file}": it must end in .json, .yaml or .yml`);
  const text = await format(api.document(area));
  await mkdir(dirname(file), { recursive: true });
  await writeFile(file, text);
}
