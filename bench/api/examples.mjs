// What the three servers share, so that each does the same work: the schemas and the handlers' logic.
import * as z from "zod";

const person = z.object({ id: z.int().min(1), name: z.string().min(1) });

export const newExample = z.object({
  name: z.string().min(3).max(100),
  isPublic: z.boolean().default(false),
  regionId: z.int().min(0).nullish(),
  helpers: z.array(person).max(20),
});

export const example = newExample.extend({ id: z.int().min(1), language: z.string().nullable(), version: z.int() });

// The peers need coercion for what the kit converts by the declared type.
export const coercedParams = z.object({ exampleId: z.coerce.number().int().min(1) });
export const coercedQuery = z.object({
  language: z.string().optional(),
  version: z.coerce.number().int().min(0).default(1),
});

const helpers = [
  { id: 1, name: "Ada" },
  { id: 2, name: "Ben" },
];

export function find(id, { language = null, version }) {
  return { id, name: "Bread rescue", isPublic: true, regionId: 741, helpers, language, version };
}

export function create({ name, isPublic, regionId, helpers }) {
  return { id: 1, name, isPublic, regionId, helpers, language: null, version: 1 };
}
