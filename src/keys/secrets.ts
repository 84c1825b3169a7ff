import { hash, randomBytes, timingSafeEqual } from "node:crypto";

export function randomToken(bytes = 32): string {
  return randomBytes(bytes).toString("base64url");
}

/** How a random token is stored. A secret that a person chose needs the slow hash. */
export function sha256(text: string): string {
  return hash("sha256", text, "base64url");
}

/** Takes the same time wherever the two differ. */
export function sameSecret(one: string, other: string): boolean {
  const [a, b] = [Buffer.from(one), Buffer.from(other)];
  return a.length === b.length && timingSafeEqual(a, b);
}

/** Node's decoder skips what it does not know, so many texts would stand for one token. */
export function strictBase64url(text: string): Buffer | undefined {
  const bytes = Buffer.from(text, "base64url");
  return bytes.toString("base64url") === text ? bytes : undefined;
}
