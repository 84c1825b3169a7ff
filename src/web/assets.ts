import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { extname } from "node:path";
import { ConfigurationError, messageOf } from "../config/errors.js";
import type { Settings } from "../config/settings.js";

const FOLDER = new URL("../../assets/", import.meta.url);

const contentTypes: Record<string, string> = {
  ".css": "text/css; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".svg": "image/svg+xml",
  ".png": "image/png",
  ".jpg": "image/jpeg",
  ".jpeg": "image/jpeg",
  ".webp": "image/webp",
};

interface Asset {
  body: Uint8Array<ArrayBuffer>;
  type: string;
  version: string;
}

function readAsset(file: string | URL): Asset {
  const body = new Uint8Array(readFileSync(file));
  return {
    body,
    type: contentTypes[extname(String(file)).toLowerCase()] ?? "application/octet-stream",
    version: createHash("sha256").update(body).digest("base64url").slice(0, 12),
  };
}

function readLogo(file: string | undefined): Asset {
  if (file === undefined) return readAsset(new URL("icon.svg", FOLDER));
  try {
    return readAsset(file);
  } catch (error) {
    throw new ConfigurationError(`PORTICO_LOGO (option logo): cannot read ${file} (${messageOf(error)})`);
  }
}

/** The files in assets/, and the operator's logo as `logo`. All are read at start, so no request names a file. */
export class Assets {
  private readonly files = new Map<string, Asset>();

  constructor(private readonly settings: Pick<Settings, "basePath" | "logo">) {
    for (const entry of readdirSync(FOLDER, { withFileTypes: true })) {
      if (entry.isFile()) this.files.set(entry.name, readAsset(new URL(entry.name, FOLDER)));
    }
    this.files.set("logo", readLogo(settings.logo));
  }

  /** A link that changes with the file's content, so that browsers may keep it for good. */
  path(name: string): string {
    const asset = this.files.get(name);
    if (!asset) throw new Error(`There is no file assets/${name}`);
    return `${this.settings.basePath}/assets/${name}?v=${asset.version}`;
  }

  respond(name: string, version: string | undefined): Response | undefined {
    const asset = this.files.get(name);
    if (!asset) return undefined;
    return new Response(asset.body, {
      headers: {
        "Content-Type": asset.type,
        "Cache-Control": version === asset.version ? "public, max-age=31536000, immutable" : "public, max-age=60",
        "X-Content-Type-Options": "nosniff",
        // An SVG logo that is opened on its own is a document of this origin, and could run scripts.
        "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'; sandbox",
      },
    });
  }
}
