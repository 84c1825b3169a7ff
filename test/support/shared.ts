import { inject } from "vitest";

/** Asks for something that global-setup.ts prepares once for all test files. */
export async function sharedByTheRun(what: "postgres" | "build") {
  const response = await fetch(`${inject("sharedUrl")}/${what}`, { headers: { connection: "close" } });
  if (!response.ok) throw new Error(await response.text());
  return response.text();
}
