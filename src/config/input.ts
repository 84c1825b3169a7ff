import * as z from "zod";
import { InputError, type Problem } from "./errors.js";
import type { Text } from "./language.js";

/** Adds a rule that says what is wrong in every language, or nothing when the value is good. */
export function ruled<Schema extends z.ZodType>(
  schema: Schema,
  rule: (value: z.output<Schema>) => Text | undefined,
): Schema {
  return schema.superRefine((value, context) => {
    const text = rule(value);
    if (text) context.addIssue({ code: "custom", message: text.en, params: { text } });
  });
}

export const required: Text = { en: "A value is required", de: "Bitte einen Wert angeben" };

/** Control characters, line breaks, halves of surrogate pairs, and the marks that reverse text. */
export const unprintable = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069]/u;

/** One trimmed line of a person's text. */
export function line(maxLength: number): z.ZodString {
  return ruled(z.string().trim().normalize(), (value) => {
    if (value === "") return required;
    if (value.length > maxLength) {
      return { en: `Use at most ${maxLength} characters`, de: `Höchstens ${maxLength} Zeichen sind erlaubt` };
    }
    if (!unprintable.test(value)) return undefined;
    return { en: "Control characters are not allowed", de: "Steuerzeichen sind nicht erlaubt" };
  });
}

function describe(issue: z.core.$ZodIssue): Text {
  if (issue.code === "custom" && issue.params?.text) return issue.params.text as Text;
  if (issue.code === "invalid_type" && issue.input === undefined) return required;
  if (issue.code === "invalid_value") {
    const values = issue.values.join(", ");
    return { en: `Use one of: ${values}`, de: `Erlaubt sind: ${values}` };
  }
  return { en: issue.message, de: `Der Wert ist ungültig (${issue.message})` };
}

/** Checks input from the command line, a page, the admin API or a file, and reports every problem at its field. */
export function parseInput<Schema extends z.ZodType>(schema: Schema, input: unknown): z.output<Schema> {
  const result = schema.safeParse(input, { reportInput: true });
  if (result.success) return result.data;
  throw new InputError(
    result.error.issues.map((issue): Problem => ({ field: String(issue.path[0] ?? ""), message: describe(issue) })),
  );
}

/** Drops the keys whose value is undefined, so that spreading a change leaves the rest as it is. */
export function definedOnly<Values extends object>(values: Values): Partial<Values> {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)) as Partial<Values>;
}

/** The names of the properties in which two records differ. */
export function changedFields<Values extends object>(before: Values, after: Partial<Values>): string[] {
  const names = Object.keys(after) as (keyof Values & string)[];
  return names.filter((name) => JSON.stringify(before[name]) !== JSON.stringify(after[name]));
}
