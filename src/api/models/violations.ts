import * as z from "zod";
import type { Violation } from "../problem.js";

/** Zod's issues as violations, with paths such as `helpers[1].name`. */
export function violationsOf(issues: readonly z.core.$ZodIssue[]): Violation[] {
  return issues.flatMap((issue): Violation[] =>
    issue.code === "unrecognized_keys"
      ? issue.keys.map((key) => ({ propertyPath: z.core.toDotPath([...issue.path, key]), title: "Unknown property" }))
      : [{ propertyPath: z.core.toDotPath(issue.path), title: issue.message }],
  );
}
