// The JSON Schema keywords of one type, given those of its children. Zod writes them, but for what OpenAPI does its own way.
import * as z from "zod";
import { responseParser } from "../models/wire.js";
import {
  type Direction,
  definitionOf,
  mapChildren,
  mayBeAbsent,
  receivingSide,
  redefine,
  type Type,
  wrappedBy,
} from "../models/zod-tree.js";
import type { JsonSchema } from "./describers.js";

export interface Children {
  readonly direction: Direction;
  schemaOf(type: Type): JsonSchema;
  propertySchemaOf(name: string, type: Type): JsonSchema;
}

/** `undefined` for a type that JSON has no form for. */
export function keywordsOf(type: Type, children: Children): JsonSchema | undefined {
  const definition = definitionOf(type);
  switch (definition.type) {
    case "object":
      return objectKeywords(definition, children);
    case "pipe":
      return pipeKeywords(definition, children);
    case "nullable":
      return orNull(children.schemaOf(definition.innerType));
    case "default":
    case "prefault":
      return { ...children.schemaOf(definition.innerType), ...defaultKeyword(definition) };
    default: {
      const inner = wrappedBy(type);
      return inner ? children.schemaOf(inner) : zodKeywords(type, children);
    }
  }
}

function zodKeywords(type: Type, { direction, schemaOf }: Children): JsonSchema | undefined {
  const definition = definitionOf(type);
  // Zod sees each child as a stand-in whose metadata is the child's finished schema.
  const metadata = z.registry<JsonSchema>();
  const schemas: JsonSchema[] = [];
  const standIns = mapChildren(definition, (child) => {
    const [standIn, schema] = [z.unknown(), schemaOf(child)];
    metadata.add(standIn, schema);
    schemas.push(schema);
    return mayBeAbsent(child, direction) ? standIn.optional() : standIn;
  });
  let representable = true;
  const { $schema: _dialect, ...keywords } = z.toJSONSchema(redefine(type, standIns ?? {}), {
    metadata,
    io: direction === "request" ? "input" : "output",
    unrepresentable: () => {
      representable = false;
      return "any";
    },
  });
  if (!representable) return undefined;
  return { ...(keywords as JsonSchema), ...(definition.type === "union" ? discriminatorOf(definition, schemas) : {}) };
}

/** OpenAPI's discriminator maps to references, so it is there only if every option is a model. */
function discriminatorOf(union: z.core.$ZodUnionDef, schemas: readonly JsonSchema[]): JsonSchema {
  const propertyName = (union as Partial<z.core.$ZodDiscriminatedUnionDef>).discriminator;
  if (propertyName === undefined) return {};
  const entries = union.options.flatMap((option, index) =>
    [...(option._zod.propValues?.[propertyName] ?? [])].map((value) => [value, schemas[index]?.$ref]),
  );
  if (!entries.flat().every((part) => typeof part === "string")) return {};
  return { discriminator: { propertyName, mapping: Object.fromEntries(entries) } };
}

/** An ordinary object is not closed, even in a response: a client must not break when a property is added. */
function objectKeywords({ shape, catchall }: z.core.$ZodObjectDef, children: Children): JsonSchema {
  const properties = Object.entries(shape).map(([name, type]) => ({
    name,
    type,
    schema: children.propertySchemaOf(name, type),
  }));
  const { direction } = children;
  const required = properties
    .filter(({ type, schema }) => !mayBeAbsent(type, direction) && !(direction === "request" && schema.readOnly))
    .map(({ name }) => name);
  return {
    type: "object",
    properties: Object.fromEntries(properties.map(({ name, schema }) => [name, schema])),
    ...(required.length > 0 && { required }),
    ...(catchall && { additionalProperties: definitionOf(catchall).type !== "never" && children.schemaOf(catchall) }),
  };
}

function pipeKeywords(pipe: z.core.$ZodPipeDef, { direction, schemaOf }: Children): JsonSchema {
  if (pipe.reverseTransform) return schemaOf(pipe.in);
  if (direction === "response") return schemaOf(pipe.out);
  const transforms = [pipe.in, pipe.out].some((side) => ["transform", "pipe"].includes(definitionOf(side).type));
  return transforms ? schemaOf(receivingSide(pipe)) : { allOf: [schemaOf(pipe.in), schemaOf(pipe.out)] };
}

function orNull(schema: JsonSchema): JsonSchema {
  const types = [schema.type ?? []].flat();
  if (types.includes("null")) return schema;
  if (types.length === 0 || ["$ref", "const", "allOf", "anyOf", "oneOf", "not"].some((keyword) => keyword in schema)) {
    return { anyOf: [schema, { type: "null" }] };
  }
  return { ...schema, type: [...types, "null"], ...(schema.enum && { enum: [...schema.enum, null] }) };
}

function defaultKeyword(definition: z.core.$ZodDefaultDef | z.core.$ZodPrefaultDef): JsonSchema {
  const value = definition.defaultValue;
  // A default that is made anew each time, such as the current date, would make every document different.
  if (!isSameConstant(value, definition.defaultValue)) return {};
  if (definition.type === "prefault") return { default: value };
  try {
    return { default: z.parse(responseParser(definition.innerType)(), value) };
  } catch {
    // Behind a one-way transform, or outside the type's own rules, the default has no form on the wire.
    return {};
  }
}

function isSameConstant(a: unknown, b: unknown): boolean {
  if (!Array.isArray(a) && !z.util.isPlainObject(a)) return a === b;
  return Object.entries(a).every(([key, value]) => isSameConstant(value, (b as Record<string, unknown>)[key]));
}
