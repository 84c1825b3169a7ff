import { type Direction, mayBeAbsent, type Type } from "../models/zod-tree.js";
import { isOptionalParameter } from "../query.js";
import { blaming, type Route } from "../route.js";
import type { JsonSchema } from "./describers.js";
import { describeResponses } from "./responses.js";
import type { SchemaWriter } from "./schemas.js";

export interface OperationParts {
  readonly writers: Record<Direction, SchemaWriter>;
  readonly schemeName: string;
  readonly queryErrorStatus: number;
}

export function describeOperation(route: Route, { writers, schemeName, queryErrorStatus }: OperationParts): object {
  const { summary = route.label, description, deprecated, query = {}, body } = route.declaration;
  const { schemaOf } = writers.request;
  const tags = tagsOf(route);
  const parameters = [
    ...route.parameters.map(({ name, requirement }) => ({
      name,
      in: "path",
      required: true,
      description: requirement.catchAll ? "The rest of the path. It may contain slashes" : undefined,
      schema: schemaOf(requirement.type),
    })),
    ...Object.entries(query).map(([name, type]) => blaming(name, () => queryParameter(name, type, schemaOf(type)))),
  ];
  const token = { [schemeName]: route.scopes };
  return {
    operationId: operationIdOf(route),
    tags: tags.length > 0 ? tags : undefined,
    summary,
    description,
    deprecated,
    parameters: parameters.length > 0 ? parameters : undefined,
    requestBody: body && {
      required: !mayBeAbsent(body, "request"),
      content: { "application/json": { schema: schemaOf(body) } },
    },
    responses: describeResponses(route, queryErrorStatus, writers.response.schemaOf),
    security: { required: [token], optional: [token, {}], public: [] }[route.access],
  };
}

export function tagsOf({ controller, declaration }: Route): string[] {
  return [...new Set([controller.tag ?? [], declaration.tags ?? []].flat())];
}

export function operationIdOf({ declaration, method, segments }: Route): string {
  const words = segments.flatMap((segment) =>
    typeof segment === "string" ? segment.split(/[\W_]+/) : ["by", segment.name],
  );
  const capitalised = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1));
  return declaration.operationId ?? method.toLowerCase() + capitalised.join("");
}

function queryParameter(name: string, type: Type, { description, deprecated, ...schema }: JsonSchema): object {
  return {
    name,
    in: "query",
    required: !isOptionalParameter(type),
    description,
    deprecated,
    schema: withoutNull(schema),
  };
}

/** A query string cannot say null. There, nullable only means that the parameter may be left out. */
function withoutNull(schema: JsonSchema): JsonSchema {
  const { anyOf, ...rest } = schema;
  if (rest.default === null) delete rest.default;
  if (rest.enum) rest.enum = rest.enum.filter((value) => value !== null);
  if (Array.isArray(rest.type)) {
    const types = rest.type.filter((type) => type !== "null");
    rest.type = types.length === 1 ? types[0] : types;
  }
  if (!Array.isArray(anyOf)) return rest;
  const options = (anyOf as JsonSchema[]).filter((option) => option.type !== "null");
  return options.length === 1 ? { ...options[0], ...rest } : { anyOf: options, ...rest };
}
