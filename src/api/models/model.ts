import * as z from "zod";
import { isRefinement, type Type } from "./zod-tree.js";

export type ModelClass<T = unknown> = abstract new (...parameters: never[]) => T;

/** A type with a name. */
export interface NamedType {
  readonly name: string;
  readonly type: Type;
  /** The class, for a model made by `classModel`. */
  readonly class?: ModelClass;
}

const namedTypes = new WeakMap<Type, NamedType>();

function register<S>(name: string, schema: S, modelClass?: ModelClass): S {
  // OpenAPI 3.1 §4.8.7.1
  if (!/^[a-zA-Z0-9._-]+$/.test(name)) {
    throw new Error(`"${name}" cannot name a model: use letters, digits, dots, hyphens and underscores`);
  }
  const type = z.clone(schema as Type);
  namedTypes.set(type, { name, type, class: modelClass });
  return type as S;
}

/** Names a schema. It then appears once under `components.schemas`, and everywhere else as a `$ref`. */
export function model<S extends z.core.SomeType>(name: string, schema: S): S {
  return register(name, schema);
}

export interface ClassModelOptions<T, Wire extends Type> {
  /** The model's name. Default: the class's. */
  name?: string;
  /** What an instance looks like in JSON. */
  wire: Wire;
  /** Gets only values that fit `wire`. If it throws, the request has a violation with the error's message. */
  decode(value: z.output<Wire>): T;
  encode(instance: T): z.output<Wire>;
}

/** Makes a class a model: handlers get and return instances, and clients see the wire form. */
export function classModel<T, Wire extends Type>(
  modelClass: ModelClass<T>,
  { name = modelClass.name, wire, decode, encode }: ClassModelOptions<NoInfer<T>, Wire>,
): z.ZodCodec<Wire, z.ZodCustom<T, T>> {
  const instance = z.custom<T>((value) => value instanceof modelClass, `Expected an instance of ${modelClass.name}`);
  const codec = z.codec(wire, instance, {
    encode,
    decode(value, payload) {
      try {
        return decode(value);
      } catch (error) {
        const message = error instanceof Error ? error.message : `Not a valid ${name}`;
        payload.issues.push({ code: "custom", input: value, message });
        return z.NEVER;
      }
    },
  });
  return register(name, codec, modelClass);
}

/** Makes a model with a type parameter. Applied to the model `Example`, the suffix `Page` gives `ExamplePage`. */
export function genericModel<Build extends (argument: never) => z.core.SomeType>(suffix: string, build: Build): Build {
  const applied = new WeakMap<Type, unknown>();
  const apply = (argument: Type): unknown => {
    const named = modelOf(argument);
    if (!named) throw new Error(`The generic model "${suffix}" takes a model. Name its argument with model()`);
    if (!applied.has(argument)) applied.set(argument, model(named.name + suffix, build(argument as never)));
    return applied.get(argument);
  };
  return apply as unknown as Build;
}

/** One page of a longer list: `{ items, total }`. */
export const page = genericModel("Page", <Item extends Type>(item: Item) =>
  z.object({ items: z.array(item), total: z.int().min(0).describe("How many there are on all pages together") }),
);

/** The model that a type stands for. `.describe()`, `.meta()` and `.refine()` make copies that still stand for it. */
export function modelOf(type: Type): NamedType | undefined {
  const named = namedTypes.get(type);
  const { parent } = type._zod;
  if (named || !parent) return named;
  const addedChecks = (type._zod.def.checks ?? []).slice(parent._zod.def.checks?.length ?? 0);
  return addedChecks.every(isRefinement) ? modelOf(parent) : undefined;
}
