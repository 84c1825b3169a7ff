import { expect } from "vitest";
import type { TestServer } from "./server.js";

/** For `toMatchObject`: an error's parameters, whose description starts with these words. */
export function oauthError(error: string, start = "") {
  const description = new RegExp(`^${start.replace(/[.*+?^${}()|[\]\\]/g, "\\$&") || "."}`);
  return { error, error_description: expect.stringMatching(description) };
}

/** For `toMatchObject`: an endpoint's error response. */
export function refused(error: string, start?: string) {
  return {
    status: error === "invalid_client" || error === "invalid_token" ? 401 : 400,
    body: oauthError(error, start),
  };
}

type Refusal = { body: { error_description?: string } } | { location?: string; text: string };

/** The reference in an error response, in a redirect to the app, or on a page. */
export function referenceIn(refusal: Refusal) {
  const shown =
    "body" in refusal
      ? refusal.body.error_description
      : refusal.location
        ? new URL(refusal.location).searchParams.get("error_description")
        : refusal.text;
  const reference = shown?.match(/\b[0-9A-Z]{4}-[0-9A-Z]{4}\b/g)?.at(-1);
  if (!reference) throw new Error(`No reference in: ${shown}`);
  return reference;
}

/** What the activity log says about a refusal. */
export async function explained(server: TestServer, refusal: Refusal) {
  const entry = await server.core.activity.explain(referenceIn(refusal));
  if (!entry) throw new Error(`The log lacks ${referenceIn(refusal)}`);
  return entry;
}
