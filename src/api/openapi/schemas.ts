import { isDeepStrictEqual } from "node:util";
import { modelOf, type NamedType } from "../models/model.js";
import { isReadOnly } from "../models/properties.js";
import { type Direction, definitionOf, metadataOf, type Type } from "../models/zod-tree.js";
import { blaming } from "../route.js";
import type { Components } from "./components.js";
import {
  byPriority,
  type DescribedModel,
  type DescribedType,
  type Describers,
  type JsonSchema,
  type ModelDescriber,
  type PropertyDescriber,
  type TypeDescriber,
} from "./describers.js";
import { keywordsOf } from "./keywords.js";
import { modelDescribers } from "./model-describers.js";

/** Describes types for one direction, and runs the describers. Models go to `components`. */
export class SchemaWriter {
  readonly #direction: Direction;
  readonly #components: Components;
  readonly #modelDescribers: readonly ModelDescriber[];
  readonly #typeDescribers: readonly TypeDescriber[];
  readonly #propertyDescribers: readonly PropertyDescriber[];
  /** The types being described since the nearest model. Meeting one again is a cycle that no `$ref` would break. */
  #open = new Set<Type>();

  constructor(direction: Direction, components: Components, describers: Describers) {
    this.#direction = direction;
    this.#components = components;
    this.#modelDescribers = modelDescribers(
      describers,
      ({ type, name }) => this.#contentsOf(type, name) ?? refuse(type),
    );
    this.#typeDescribers = byPriority(describers.types);
    this.#propertyDescribers = byPriority(describers.properties);
  }

  readonly schemaOf = (type: Type): JsonSchema => {
    const named = modelOf(type);
    const known = named ? this.#referenceTo(named, type) : this.#contentsOf(type);
    const subject = this.#subject(type);
    const describers = this.#typeDescribers.filter((describer) => describer.supports(subject));
    if (describers.length === 0) return known ?? refuse(type);
    // A copy: parts of it are the application's own metadata.
    const schema = structuredClone(known ?? metadataOf(type));
    for (const describer of describers) describer.describe(subject, schema);
    return schema;
  };

  #subject(type: Type): DescribedType {
    return { type, direction: this.#direction, schemaOf: this.schemaOf };
  }

  #referenceTo(named: NamedType, use: Type): JsonSchema {
    const $ref = this.#components.reference(named, this.#direction, () => this.#describeModel(named));
    const own = metadataOf(named.type);
    const added = Object.entries(metadataOf(use)).filter(([key, value]) => !isDeepStrictEqual(own[key], value));
    return { $ref, ...Object.fromEntries(added) };
  }

  #describeModel({ name, type, class: modelClass }: NamedType): JsonSchema {
    const model: DescribedModel = { ...this.#subject(type), name, class: modelClass, cases: casesOf(type) };
    const outer = this.#open;
    this.#open = new Set();
    const schema: JsonSchema = {};
    blaming(`model ${name}`, () => {
      const describer = this.#modelDescribers.find((candidate) => candidate.supports(model));
      if (!describer) throw new Error("No describer supports it");
      describer.describe(model, schema);
    });
    this.#open = outer;
    return schema;
  }

  #contentsOf(type: Type, owner?: string): JsonSchema | undefined {
    if (this.#open.has(type)) {
      throw new Error("A recursive type needs a name, and must refer to what model() returns. Any JSON is z.unknown()");
    }
    this.#open.add(type);
    const keywords = keywordsOf(type, {
      direction: this.#direction,
      schemaOf: this.schemaOf,
      propertySchemaOf: (name, property) => blaming(name, () => this.#propertySchemaOf(name, property, owner)),
    });
    this.#open.delete(type);
    return keywords && { ...keywords, ...structuredClone(metadataOf(type)) };
  }

  #propertySchemaOf(name: string, type: Type, owner: string | undefined): JsonSchema {
    const readOnly = isReadOnly(type);
    // To a validator `readOnly` is only a remark, so the type says what the server accepts.
    if (readOnly && this.#direction === "request") return { type: "null", readOnly, description: "Set by the server" };
    const property = { ...this.#subject(type), name, owner };
    const describer = this.#propertyDescribers.find((candidate) => candidate.supports(property));
    const schema = describer ? {} : this.schemaOf(type);
    describer?.describe(property, schema);
    return readOnly ? { ...schema, readOnly } : schema;
  }
}

function casesOf(type: Type): DescribedModel["cases"] {
  const definition = definitionOf(type);
  if (definition.type !== "enum") return undefined;
  // A numeric TypeScript enum also maps each number back to its name.
  return Object.fromEntries(Object.entries(definition.entries).filter(([, value]) => type._zod.values?.has(value)));
}

function refuse(type: Type): never {
  const kind = definitionOf(type).type;
  const advice =
    { date: "dateTime()", map: "z.record()", set: "z.array()" }[kind as string] ?? "classModel() or z.codec()";
  throw new Error(`JSON has no form for the type "${kind}". Use ${advice}`);
}
