import type { OpenApiDocument } from "./document.js";

export function toJson(document: OpenApiDocument): string {
  return `${JSON.stringify(document, null, 2)}\n`;
}

export async function toYaml(document: OpenApiDocument): Promise<string> {
  const { stringify } = await import("yaml");
  // Many readers still speak YAML 1.1, to which a bare `no` or `2026-03-01` is not a string.
  return stringify(document, { compat: "yaml-1.1" });
}
