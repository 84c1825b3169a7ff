import { randomInt } from "node:crypto";
import type { Sealer } from "../../keys/sealer.js";
import type { Store } from "../../store/store.js";

/** No two of these look alike. Twelve of them make 59 bits. */
const ALPHABET = "23456789abcdefghjkmnpqrstuvwxyz";
const CODES = 10;

function hashOf(sealer: Sealer, sub: string, code: string): string {
  return sealer.mac("recovery code", `${sub} ${code.toLowerCase().replace(/[^a-z0-9]/g, "")}`);
}

function newCode(): string {
  const group = (): string => Array.from({ length: 4 }, () => ALPHABET[randomInt(ALPHABET.length)]).join("");
  return [group(), group(), group()].join("-");
}

/** Replaces the user's codes. They cannot be shown again. */
export async function issueRecoveryCodes(tx: Store, sealer: Sealer, sub: string): Promise<string[]> {
  const codes = Array.from({ length: CODES }, newCode);
  await tx.factors.replaceRecoveryCodes(
    sub,
    codes.map((code) => hashOf(sealer, sub, code)),
  );
  return codes;
}

export function spendRecoveryCode(store: Store, sealer: Sealer, sub: string, typed: string): Promise<boolean> {
  return store.factors.spendRecoveryCode(sub, hashOf(sealer, sub, typed));
}
