import { MAIN_AREA } from "../route.js";
import type { OpenApiDocument } from "./document.js";
import { toJson, toYaml } from "./formats.js";
import type { OpenApiOptions } from "./options.js";

/** Something that the kit serves itself, to GET and HEAD. */
export type Page = (request: Request) => Response | Promise<Response>;

const REFERENCE_FILES = [
  "swagger-ui-bundle.js",
  "swagger-ui.css",
  "reference.js",
  "reference.css",
  "oauth2-redirect.html",
  "oauth2-redirect.js",
] as const;

export type ReferenceFile = (typeof REFERENCE_FILES)[number];

/** The documents and their reference pages, by full path. */
export function documentPages(
  documents: ReadonlyMap<string, OpenApiDocument>,
  options: OpenApiOptions,
  basePath: string,
): Map<string, Page> {
  const pages = new Map<string, Page>();
  const folder = `${basePath}/docs`;
  for (const [area, document] of documents) {
    if (!(options.areas?.[area]?.serve ?? options.serve ?? true)) continue;
    const suffix = area === MAIN_AREA ? "" : `/${area}`;
    const stem = `${basePath}/openapi${suffix}`;
    const [json, yaml] = [once(() => toJson(document)), once(() => toYaml(document))];
    pages.set(`${stem}.json`, () => new Response(json(), { headers: { "content-type": "application/json" } }));
    pages.set(
      `${stem}.yaml`,
      async () => new Response(await yaml(), { headers: { "content-type": "application/yaml" } }),
    );
    pages.set(folder + suffix, async () => {
      const { referencePage } = await import("../reference/page.js");
      return referencePage({ document, documentPath: `${stem}.json`, folder, oauth: options.oauth });
    });
  }
  for (const name of pages.size > 0 ? REFERENCE_FILES : []) {
    pages.set(`${folder}/${name}`, async (request) => (await import("../reference/files.js")).serveFile(name, request));
  }
  return pages;
}

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => {
    made ??= make();
    return made;
  };
}
