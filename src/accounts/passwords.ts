import * as z from "zod";
import { ruled } from "../config/input.js";
import type { Text } from "../config/language.js";
import { argon2Matches, argon2Parameters } from "../keys/slow-hash.js";

export const SHORTEST_PASSWORD = 8;
const LONGEST_PASSWORD = 1024;

export const passwordTooLong: Text = {
  en: `A password has at most ${LONGEST_PASSWORD} characters`,
  de: `Ein Passwort hat höchstens ${LONGEST_PASSWORD} Zeichen`,
};

export function isTooLong(password: string): boolean {
  return password.length > 2 * LONGEST_PASSWORD || [...password].length > LONGEST_PASSWORD;
}

export const newPassword = ruled(z.string(), (password) => {
  if (isTooLong(password)) return passwordTooLong;
  if ([...password].length >= SHORTEST_PASSWORD) return undefined;
  return {
    en: `A password needs at least ${SHORTEST_PASSWORD} characters`,
    de: `Ein Passwort braucht mindestens ${SHORTEST_PASSWORD} Zeichen`,
  };
});

const { memoryCost, timeCost, parallelism } = argon2Parameters;
const CURRENT_KIND = `$argon2id$v=19$m=${memoryCost},t=${timeCost},p=${parallelism}$`;

/** Costs as much to check as a real hash, and is the hash of nothing. */
export const DUMMY_HASH = `${CURRENT_KIND}${"A".repeat(22)}$${"A".repeat(43)}`;

export function needsUpgrade(hash: string): boolean {
  return !hash.startsWith(CURRENT_KIND);
}

/** Slow: call it in a slot of the hash queue. */
export async function passwordMatches(hash: string, password: string): Promise<boolean> {
  if (hash.startsWith("$argon2")) return argon2Matches(hash, password);
  return (await import("@node-rs/bcrypt")).verify(password, hash);
}
