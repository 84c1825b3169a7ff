// All that the kit knows of how Zod's schemas are built. `_zod.def` is Zod's interface for libraries.
import * as z from "zod";

export type Type = z.core.$ZodType;
export type Definition = z.core.$ZodTypes["_zod"]["def"];

/** Which way a value travels. A model can differ between the two. */
export type Direction = "request" | "response";

export function definitionOf(type: Type): Definition {
  return (type as z.core.$ZodTypes)._zod.def;
}

/** A copy with parts of the definition replaced. A spread would freeze a computed default at its first value. */
export function redefine(type: Type, changes: object): Type {
  return z.clone(type, z.util.mergeDefs(type._zod.def, changes));
}

/** What `.optional()`, `.nullable()`, `.default()` and the like were called on. */
export function wrappedBy(type: Type): Type | undefined {
  const definition = definitionOf(type);
  if (definition.type === "lazy") return (type as z.core.$ZodLazy)._zod.innerType;
  return "innerType" in definition ? definition.innerType : undefined;
}

/** The type and everything it wraps, outermost first. */
export function layersOf(type: Type): Type[] {
  const inner = wrappedBy(type);
  return inner ? [type, ...layersOf(inner)] : [type];
}

/** The members of a container's definition that hold other types, each mapped. Objects are left to the caller. */
export function mapChildren(definition: Definition, map: (child: Type) => Type): object | undefined {
  switch (definition.type) {
    case "array":
      return { element: map(definition.element) };
    case "tuple":
      return { items: definition.items.map((item) => map(item)), rest: definition.rest && map(definition.rest) };
    case "record":
      return { valueType: map(definition.valueType) };
    case "union":
      return { options: definition.options.map((option) => map(option)) };
    case "intersection":
      return { left: map(definition.left), right: map(definition.right) };
    default:
      return undefined;
  }
}

/** The side of a pipe that a client's value meets. `z.preprocess` has nothing to say on its own. */
export function receivingSide(pipe: z.core.$ZodPipeDef): Type {
  return definitionOf(pipe.in).type === "transform" ? pipe.out : pipe.in;
}

export function mayBeAbsent(type: Type, direction: Direction): boolean {
  if (direction === "response") return type._zod.optout !== undefined;
  const definition = definitionOf(type);
  return definition.type === "pipe" ? mayBeAbsent(receivingSide(definition), direction) : type._zod.optin !== undefined;
}

/** Whether a check is the application's own function, as opposed to a rule that JSON Schema can state. */
export function isRefinement(check: z.core.$ZodCheck<never>): boolean {
  return check._zod.def.check === "custom" || check._zod.def.check === "overwrite";
}

export function metadataOf(type: Type): Record<string, unknown> {
  const { id: _id, ...metadata } = z.globalRegistry.get(type) ?? {};
  return metadata;
}
