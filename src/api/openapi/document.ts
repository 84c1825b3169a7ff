import type { NamedType } from "../models/model.js";
import { blaming, MAIN_AREA, type Route } from "../route.js";
import { Components } from "./components.js";
import type { JsonSchema } from "./describers.js";
import { describeOperation, type OperationParts, operationIdOf, tagsOf } from "./operation.js";
import type { DocumentInfo, OpenApiOptions } from "./options.js";
import { SchemaWriter } from "./schemas.js";

/** An OpenAPI 3.1 document, as plain JSON. */
export interface OpenApiDocument {
  openapi: string;
  info: DocumentInfo & { title: string; version: string };
  servers: { url: string; description?: string }[];
  tags: { name: string; description?: string }[];
  paths: Record<string, Record<string, Record<string, unknown>>>;
  components: { schemas: Record<string, JsonSchema>; securitySchemes?: Record<string, Record<string, unknown>> };
}

interface Serving {
  readonly basePath: string;
  readonly queryErrorStatus: number;
}

/** The document of every area, by name. */
export function describeAreas(
  routes: readonly Route[],
  options: OpenApiOptions,
  serving: Serving,
): Map<string, OpenApiDocument> {
  const areas = new Map(Object.entries({ [MAIN_AREA]: {}, ...options.areas }));
  for (const name of areas.keys()) {
    if (!/^[\w-]+$/.test(name)) throw new Error(`"${name}" cannot name an area: use letters, digits, - and _`);
  }
  for (const route of routes) {
    const unknown = route.areas.find((area) => !areas.has(area));
    if (unknown !== undefined) throw new Error(`${route.label}: There is no area "${unknown}" in \`openapi.areas\``);
  }
  const owners = new Map<string, NamedType>();
  return new Map(
    [...areas].map(([name, area]) => {
      const members = routes.filter((route) => route.areas.includes(name));
      return [name, describeArea(members, { ...options, ...area }, serving, new Components(owners))];
    }),
  );
}

function describeArea(
  routes: readonly Route[],
  options: OpenApiOptions,
  { basePath, queryErrorStatus }: Serving,
  components: Components,
): OpenApiDocument {
  const { title = "API", version = "1.0.0", description, license, contact, describers = {} } = options;
  const [schemeName, scheme] = securitySchemeOf(routes, options);
  const writers = {
    request: new SchemaWriter("request", components, describers),
    response: new SchemaWriter("response", components, describers),
  };
  const { paths, schemas } = components.finish(describePaths(routes, { writers, schemeName, queryErrorStatus }));
  const document = {
    openapi: "3.1.0",
    info: { title, version, description, license, contact },
    servers: options.servers ?? [{ url: basePath || "/" }],
    tags: [...new Set(routes.flatMap(tagsOf))].map((name) => ({
      name,
      description: routes.find(({ controller }) => controller.tag === name && controller.description)?.controller
        .description,
    })),
    paths,
    components: {
      schemas,
      securitySchemes: routes.some((route) => route.access !== "public") ? { [schemeName]: scheme } : undefined,
    },
  };
  // Drops what is undefined, so that the object, the JSON and the YAML are the same.
  return JSON.parse(JSON.stringify(document)) as OpenApiDocument;
}

function describePaths(routes: readonly Route[], parts: OperationParts): Record<string, Record<string, object>> {
  const paths: Record<string, Record<string, object>> = {};
  const labels = new Map<string, string>();
  for (const route of routes) {
    const id = operationIdOf(route);
    if (labels.has(id)) throw new Error(`${labels.get(id)} and ${route.label} have the same operationId "${id}"`);
    labels.set(id, route.label);
    const operation = blaming(route.label, () => describeOperation(route, parts));
    paths[route.path] = { ...paths[route.path], [route.method.toLowerCase()]: operation };
  }
  return paths;
}

function securitySchemeOf(routes: readonly Route[], { oauth, securityScheme }: OpenApiOptions): [string, object] {
  if (securityScheme) return ["auth", securityScheme];
  if (!oauth) return ["bearer", { type: "http", scheme: "bearer" }];
  const { authorizationUrl, tokenUrl } = oauth;
  const used = [...new Set(routes.flatMap((route) => route.scopes))].sort();
  const scopes = { ...Object.fromEntries(used.map((scope) => [scope, scope])), ...oauth.scopes };
  return ["oauth2", { type: "oauth2", flows: { authorizationCode: { authorizationUrl, tokenUrl, scopes } } }];
}
