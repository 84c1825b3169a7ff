// The shapes that several groups of routes share. What makes a value valid is the services' to say.
import { genericModel, type Requirement, requirement, z } from "../../api/index.js";
import { unprintable } from "../../config/input.js";

/** Milliseconds in the services, RFC 3339 on the wire. */
export const instant = z.codec(
  z.string().meta({ format: "date-time", example: "2026-03-01T09:30:00.000Z" }),
  z.number(),
  {
    decode: (text) => Date.parse(text),
    encode: (time) => new Date(time).toISOString(),
  },
);

export const listOf = genericModel("List", <Item extends z.ZodType>(item: Item) => z.object({ items: z.array(item) }));

export const pageOf = genericModel("Page", <Item extends z.ZodType>(item: Item) =>
  z.object({
    items: z.array(item),
    next: z.string().nullable().describe("Pass it as `after` to get the next page. Null on the last one"),
  }),
);

export const paging = {
  after: z.string().optional().describe("The `next` of the page before"),
  limit: z.int().min(1).max(500).default(50),
};

/** Text to look for. PostgreSQL refuses some control characters, and no stored text has any. */
export const searchText = z
  .string()
  .max(255)
  .refine((text) => !unprintable.test(text), "Control characters are not allowed");

/** For a client's identifier, a `sub`, a key id or a reference. */
export const nameInPath = requirement.pattern(/[\w.~@-]{1,255}/);

/** Unlike most ids, a region's may be 0. */
export const regionIdInPath: Requirement<number> = {
  type: z.int().min(0),
  match: (text) => (text === "0" ? 0 : requirement.positiveInt.match(text)),
};
