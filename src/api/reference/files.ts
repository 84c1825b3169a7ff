import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { extname } from "node:path";
import type { ReferenceFile } from "../openapi/pages.js";
import { ACCESSIBILITY_SCRIPT } from "./accessibility.js";
import { protectiveHeaders } from "./page.js";
import { REDIRECT_PAGE, REDIRECT_SCRIPT, REFERENCE_SCRIPT } from "./scripts.js";
import { REFERENCE_STYLE } from "./style.js";

const OWN_FILES: Partial<Record<ReferenceFile, string>> = {
  "reference.js": REFERENCE_SCRIPT + ACCESSIBILITY_SCRIPT,
  "reference.css": REFERENCE_STYLE,
  "oauth2-redirect.html": REDIRECT_PAGE,
  "oauth2-redirect.js": REDIRECT_SCRIPT,
};
const MEDIA_TYPES: Record<string, string> = { ".js": "text/javascript", ".css": "text/css", ".html": "text/html" };

const loaded = new Map<ReferenceFile, { bytes: Uint8Array; etag: string }>();

/** A script or style of the reference page: our own, or Swagger UI's from the installed package. */
export async function serveFile(name: ReferenceFile, request: Request): Promise<Response> {
  const { bytes, etag } = loaded.get(name) ?? (await load(name));
  const headers = { ...protectiveHeaders(), etag, "content-type": `${MEDIA_TYPES[extname(name)]}; charset=utf-8` };
  if (request.headers.get("if-none-match")?.includes(etag)) return new Response(null, { status: 304, headers });
  return new Response(bytes, { headers });
}

async function load(name: ReferenceFile): Promise<{ bytes: Uint8Array; etag: string }> {
  const own = OWN_FILES[name];
  const bytes = own
    ? Buffer.from(own)
    : await readFile(createRequire(import.meta.url).resolve(`swagger-ui-dist/${name}`));
  const file = { bytes, etag: `"${createHash("sha256").update(bytes).digest("base64url")}"` };
  loaded.set(name, file);
  return file;
}
