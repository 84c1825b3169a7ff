import type { ModelClass } from "../models/model.js";
import type { Direction, Type } from "../models/zod-tree.js";

/** A JSON Schema (2020-12), which a describer fills in. */
export interface JsonSchema {
  $ref?: string;
  type?: string | string[];
  format?: string;
  description?: string;
  example?: unknown;
  enum?: unknown[];
  properties?: Record<string, JsonSchema>;
  required?: string[];
  [keyword: string]: unknown;
}

/** What every describer is told. */
export interface DescribedType {
  /** The Zod schema. */
  readonly type: Type;
  /** A model that is both received and sent is described once for each. */
  readonly direction: Direction;
  /** Describes another type in the usual way. A model gives a `$ref`, and joins the document. */
  schemaOf(type: Type): JsonSchema;
}

export interface DescribedModel extends DescribedType {
  readonly name: string;
  /** The class, for a model made by `classModel`. */
  readonly class: ModelClass | undefined;
  /** Values by name, for an enum. */
  readonly cases: Readonly<Record<string, string | number>> | undefined;
}

export interface DescribedProperty extends DescribedType {
  readonly name: string;
  /** The name of the model whose property it is; `undefined` in an object without a name. */
  readonly owner: string | undefined;
}

interface Describer<Subject> {
  /** Higher comes first. Default: 500. */
  readonly priority?: number;
  supports(subject: Subject): boolean;
  describe(subject: Subject, schema: JsonSchema): void;
}

/** Fills the empty schema of a whole model. Only the supporting describer of highest priority runs. */
export type ModelDescriber = Describer<DescribedModel>;

/** Amends the schema of a type wherever it stands. Every supporting describer runs, in order of priority. */
export type TypeDescriber = Describer<DescribedType>;

/** Fills the empty schema of one property, in place of its type's. Only the one of highest priority runs. */
export type PropertyDescriber = Describer<DescribedProperty>;

export type BuiltInDescriber = "selfDescribing" | "enum" | "object" | "fallback";

export interface Describers {
  models?: readonly ModelDescriber[];
  types?: readonly TypeDescriber[];
  properties?: readonly PropertyDescriber[];
  /** Wraps a built-in model describer. The wrapper keeps its priority unless it states one. */
  decorate?: Partial<Record<BuiltInDescriber, (inner: ModelDescriber) => ModelDescriber>>;
  /** Takes the place of a built-in model describer, likewise. */
  replace?: Partial<Record<BuiltInDescriber, ModelDescriber>>;
}

const DEFAULT_PRIORITY = 500;

/** Highest priority first; among equals, the order given. */
export function byPriority<T extends { readonly priority?: number }>(describers: readonly T[] = []): T[] {
  return describers.toSorted((a, b) => (b.priority ?? DEFAULT_PRIORITY) - (a.priority ?? DEFAULT_PRIORITY));
}
