import * as z from "zod";
import type { Violation } from "../problem.js";

// The client chooses a map's keys, and each violation below a key repeats it.
const MAX_KEY_LENGTH = 100;

/** The first `limit` of Zod's issues as violations, with paths such as `helpers[1].name`. */
export function violationsOf(issues: readonly z.core.$ZodIssue[], limit: number): Violation[] {
  const violations: Violation[] = [];
  for (const issue of issues) {
    const room = limit - violations.length;
    if (room === 0) break;
    if (issue.code !== "unrecognized_keys") violations.push(violation(issue.path, issue.message));
    else
      violations.push(...issue.keys.slice(0, room).map((key) => violation([...issue.path, key], "Unknown property")));
  }
  return violations;
}

function violation(path: readonly PropertyKey[], title: string): Violation {
  const shortened = path.map((key) =>
    typeof key === "string" && key.length > MAX_KEY_LENGTH ? `${key.slice(0, MAX_KEY_LENGTH)}…` : key,
  );
  return { propertyPath: z.core.toDotPath(shortened), title };
}
