import * as z from "zod";
import { definitionOf, layersOf, metadataOf, type Type } from "./zod-tree.js";

/** Marks a schema as read-only for the type checker. */
export interface ReadOnly {
  readonly "~readOnly": true;
}

/** A property that the server sets. Responses have it; a request that gives it a value has a violation. */
export function readOnly<S extends z.ZodType>(schema: S): S & ReadOnly {
  return schema.meta({ readOnly: true }) as S & ReadOnly;
}

export function isReadOnly(property: Type): boolean {
  return layersOf(property).some((layer) => metadataOf(layer).readOnly === true);
}

type Present<S> = S extends z.ZodOptional<infer Inner> | z.ZodNullable<infer Inner> ? Present<Inner> : S;

/** Refuses a missing value, `null`, `""` and `[]`. */
export function notBlank<S extends z.ZodType>(schema: S): Present<S> {
  const definition = definitionOf(schema);
  if (definition.type === "optional" || definition.type === "nullable") {
    return (notBlank(definition.innerType as z.ZodType) as z.ZodType).meta(metadataOf(schema)) as Present<S>;
  }
  if (definition.type === "string" || definition.type === "array") {
    return (schema as z.ZodType).check(z.minLength(1, "Must not be blank") as z.core.$ZodCheck<unknown>) as Present<S>;
  }
  if ([undefined, null, "", []].some((blank) => z.validate(schema, blank))) {
    throw new Error(`notBlank() cannot narrow this "${definition.type}" type. Apply it to the string or array inside`);
  }
  return schema as Present<S>;
}

// With the format's own rules this admits what Zod's pattern does, which is several lines long in a reference page.
const DATE_TIME_SHAPE = String.raw`^\d{4}-\d\d-\d\dT\d\d:\d\d:[0-5]\d(\.\d+)?(Z|[+-]\d\d:\d\d)$`;
const FIRST_INSTANT = Date.parse("0000-01-01T00:00:00.000Z");
const LAST_INSTANT = Date.parse("9999-12-31T23:59:59.999Z");

/** An RFC 3339 date-time with `Z` or an offset on the wire, and a `Date` in the handler. Responses are in UTC. */
export function dateTime(): z.ZodCodec<z.ZodISODateTime, z.ZodDate> {
  const text = z.iso.datetime({ offset: true }).meta({ pattern: DATE_TIME_SHAPE, example: "2026-03-01T09:30:00Z" });
  // An offset can push a date out of the four-digit years, and then no response could carry it.
  const outOfRange = "The year in UTC must be from 0000 to 9999";
  const instant = z.date().min(FIRST_INSTANT, outOfRange).max(LAST_INSTANT, outOfRange);
  return z.codec(text, instant, { decode: (value) => new Date(value), encode: (value) => value.toISOString() });
}
