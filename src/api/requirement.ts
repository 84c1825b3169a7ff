import * as z from "zod";

/** What a path parameter must look like for its route to match. */
export interface Requirement<T = unknown> {
  /** The value for the handler, or `undefined` if the decoded text does not qualify. */
  match(text: string): T | undefined;
  /** How the document describes the parameter. */
  readonly type: z.core.$ZodType;
  /** Takes the rest of the path, slashes included. */
  readonly catchAll?: boolean;
}

function matching(type: z.ZodType<string>): Requirement<string> {
  return { type, match: (text) => (z.validate(type, text) ? text : undefined) };
}

/** The whole segment must match, whether or not the expression is anchored. */
function pattern(expression: RegExp): Requirement<string> {
  if (/[^u]/.test(expression.flags)) {
    throw new Error(`The requirement ${expression} has flags, which OpenAPI cannot express. Only "u" is allowed`);
  }
  return matching(z.string().regex(new RegExp(`^(?:${expression.source})$`, expression.flags)));
}

type Choices = readonly (string | number)[] | z.core.$ZodEnum | z.core.util.EnumLike;
type Choice<C> = C extends z.core.$ZodType ? z.output<C> : C extends readonly (infer V)[] ? V : C[keyof C];

/** One of a list, of a TypeScript enum, or of a Zod enum (which may be a model). */
function oneOf<const C extends Choices>(choices: C): Requirement<Choice<C>> {
  const type = enumOf(choices);
  const values = new Map([...type._zod.values].map((value) => [String(value), value as Choice<C>]));
  return { type, match: (text) => values.get(text) };
}

function enumOf(choices: Choices): z.core.$ZodEnum | z.core.$ZodLiteral {
  if (choices instanceof z.core.$ZodEnum) return choices;
  return Array.isArray(choices) ? z.literal(choices) : z.enum(choices as z.core.util.EnumLike);
}

const POSITIVE_INTEGER = /^[1-9][0-9]*$/;

const positiveInt: Requirement<number> = {
  type: z.int().min(1),
  match(text) {
    const value = Number(text);
    return POSITIVE_INTEGER.test(text) && Number.isSafeInteger(value) ? value : undefined;
  },
};

export const anySegment: Requirement<string> = { type: z.string(), match: (text) => text || undefined };
const catchAll: Requirement<string> = { ...anySegment, catchAll: true };

/** The requirements that a path parameter can have. A request that misses one gets 404. */
export const requirement = {
  /** `[1-9][0-9]*` and a safe integer. Arrives as a number. */
  positiveInt,
  /** `[0-9]+`. Arrives as a string, with its leading zeros. */
  digits: matching(z.string().regex(/^[0-9]+$/)),
  /** ASCII letters and digits, in groups joined by single hyphens. */
  slug: matching(z.string().regex(/^[A-Za-z0-9]+(?:-[A-Za-z0-9]+)*$/)),
  /** A day that exists, as `2026-02-28`. Arrives as a string. */
  date: matching(z.iso.date()),
  uuid: matching(z.uuid()),
  ulid: matching(z.ulid()),
  /** The rest of the path, slashes included. Only in the last place. */
  catchAll,
  oneOf,
  pattern,
} as const;
