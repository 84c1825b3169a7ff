import { generateKeyPairSync, type KeyObject } from "node:crypto";
import type { KeyRow } from "../store/keys.js";
import { privatePem, publicPem } from "./key-files.js";
import type { Sealer } from "./sealer.js";

export type Algorithm = KeyRow["alg"];

/** `published` does not sign yet, and `retiring` no longer does. Those two and `signing` are trusted. */
export type KeyStatus = "published" | "signing" | "retiring" | "retired" | "revoked" | "replaced";

export const PRIVATE_KEY = "private key";

function serial({ kid }: KeyRow): number {
  return Number(kid.replace("ec-", ""));
}

/** RSA before EC, and the newest first: a careless app takes the first key that it finds. */
export function inOrder<Row extends KeyRow>(rows: readonly Row[]): Row[] {
  return rows.toSorted((a, b) => b.alg.localeCompare(a.alg) || serial(b) - serial(a));
}

/** Takes rows `inOrder`. Should no key have begun, as when this node's clock is behind, the oldest signs. */
export function signingKey<Row extends KeyRow>(rows: readonly Row[], alg: Algorithm, now: number): Row {
  const usable = (row: Row): boolean => row.alg === alg && row.endedBy === null;
  const key = rows.find((row) => usable(row) && row.signsFrom <= now) ?? rows.findLast(usable);
  if (!key) throw new Error(`There is no ${alg} key`);
  return key;
}

export function isTrusted({ endedBy, trustedUntil }: KeyRow, now: number): boolean {
  return endedBy === null && (trustedUntil === null || now < trustedUntil);
}

export function statusOf(row: KeyRow, rows: readonly KeyRow[], now: number): KeyStatus {
  if (row.endedBy) return row.endedBy === "revocation" ? "revoked" : "replaced";
  if (!isTrusted(row, now)) return "retired";
  const signing = signingKey(rows, row.alg, now);
  return row === signing ? "signing" : serial(row) > serial(signing) ? "published" : "retiring";
}

export function generateEcKey(): KeyObject {
  return generateKeyPairSync("ec", { namedCurve: "P-256" }).privateKey;
}

/** RSA keys are "1", "2", … and EC keys "ec-1", "ec-2", …. */
export function nextRow(
  rows: readonly KeyRow[],
  privateKey: KeyObject,
  sealer: Sealer,
  times: Pick<KeyRow, "createdAt" | "signsFrom">,
): KeyRow {
  const alg = privateKey.asymmetricKeyType === "rsa" ? "RS256" : "ES256";
  const next = Math.max(0, ...rows.filter((row) => row.alg === alg).map(serial)) + 1;
  return {
    kid: alg === "RS256" ? String(next) : `ec-${next}`,
    alg,
    publicKey: publicPem(privateKey),
    sealedPrivateKey: sealer.seal(PRIVATE_KEY, privatePem(privateKey)),
    ...times,
    trustedUntil: null,
    endedBy: null,
  };
}
