import { randomInt } from "node:crypto";
import type { Sealer } from "../../keys/sealer.js";

/** RFC 8628 §6.1: no vowels, so no words, and no digits that look like letters. */
const ALPHABET = "BCDFGHJKLMNPQRSTVWXZ";
const LENGTH = 8;

/** "WDJB-MJHT", whatever its letter case and whatever was typed between the letters. */
export function normalUserCode(typed: string): string {
  const letters = typed
    .toUpperCase()
    .replace(/[^A-Z0-9]/g, "")
    .slice(0, 2 * LENGTH);
  return letters.length > LENGTH / 2 ? `${letters.slice(0, LENGTH / 2)}-${letters.slice(LENGTH / 2)}` : letters;
}

export function newUserCode(): string {
  return normalUserCode(Array.from({ length: LENGTH }, () => ALPHABET[randomInt(ALPHABET.length)]).join(""));
}

/** Keyed, because so short a code could be found from a plain hash. */
export function userCodeHash(sealer: Sealer, userCode: string): string {
  return sealer.mac("user code", userCode);
}
