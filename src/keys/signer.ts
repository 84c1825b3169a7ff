import { createPrivateKey, createPublicKey, type KeyObject, sign, verify } from "node:crypto";
import { setImmediate as nextTurn } from "node:timers/promises";
import { promisify } from "node:util";
import type { Parts } from "../parts.js";
import type { KeyRow } from "../store/keys.js";
import { KeyFiles, publicPem } from "./key-files.js";
import { type Algorithm, inOrder, isTrusted, PRIVATE_KEY, signingKey } from "./key-rows.js";
import type { Sealer } from "./sealer.js";
import { strictBase64url } from "./secrets.js";

const [signOnPool, verifyOnPool] = [promisify(sign), promisify(verify)] as const;

const tokenTypes = { access: "at+jwt", id: "JWT", logout: "logout+jwt" } as const;
export type TokenType = keyof typeof tokenTypes;

export type Verification<Claims> = { claims: Claims } | { fault: string };

interface LoadedKey extends KeyRow {
  verifying: KeyObject;
  signing?: KeyObject;
  /** Encoded, for each type of token. */
  headers: Record<TokenType, string>;
}

function encoded(value: object): string {
  return Buffer.from(JSON.stringify(value)).toString("base64url");
}

function loaded(row: KeyRow): LoadedKey {
  const header = (type: TokenType): string => encoded({ alg: row.alg, typ: tokenTypes[type], kid: row.kid });
  const headers = { access: header("access"), id: header("id"), logout: header("logout") };
  return { ...row, verifying: createPublicKey(row.publicKey), headers };
}

function whyForeign(header: string, keys: readonly LoadedKey[], wanted: TokenType): string {
  const types = Object.keys(tokenTypes) as TokenType[];
  const found = types.find((type) => keys.some((key) => key.headers[type] === header));
  const names = { access: "an access token", id: "an ID token", logout: "a logout token" };
  return found ? `It is ${names[found]}, not ${names[wanted]}` : "It is no JWT with a header that this server writes";
}

/** Signs and verifies Portico's own tokens. */
export class Signer {
  private readonly keys: () => Promise<LoadedKey[]>;
  private kidInFiles: string | undefined;
  private turn: Promise<void> | undefined;

  constructor(private readonly parts: Parts & { sealer: Sealer }) {
    this.keys = parts.registry.cached(async () => inOrder(await parts.store.keys.all()).map(loaded));
  }

  async jwks(): Promise<{ keys: object[] }> {
    const [keys, now] = [await this.keys(), this.parts.clock()];
    const signing = signingKey(keys, "RS256", now);
    const trusted = [signing, ...keys.filter((key) => key !== signing && isTrusted(key, now))];
    return {
      keys: trusted.map(({ verifying, kid, alg }) => ({
        ...verifying.export({ format: "jwk" }),
        kid,
        alg,
        use: "sig",
      })),
    };
  }

  async sign(type: TokenType, alg: Algorithm, claims: object): Promise<string> {
    const key = await this.currentKey(alg);
    const input = `${key.headers[type]}.${encoded(claims)}`;
    const options = { key: this.privateKeyOf(key), dsaEncoding: "ieee-p1363" } as const;
    await this.endOfTurn();
    // An RSA signature is worth the trip to the thread pool. An EC one costs less than the trip.
    const signature = await (alg === "ES256" ? sign : signOnPool)("sha256", Buffer.from(input), options);
    return `${input}.${signature.toString("base64url")}`;
  }

  /**
   * Checks the signature and type, but no claim. The header is never parsed: it must be, byte for byte, one that
   * Portico writes, which settles algorithm, key and type at once.
   */
  async verify<Claims>(type: TokenType, token: string): Promise<Verification<Claims>> {
    const keys = await this.keys();
    const [header = "", payload = "", signature = "", ...rest] = token.split(".");
    const key = keys.find((candidate) => candidate.headers[type] === header);
    if (!key) return { fault: whyForeign(header, keys, type) };
    // An ID token comes back only as a hint, long after it expired and its key retired.
    if (key.endedBy || (type !== "id" && !isTrusted(key, this.parts.clock()))) {
      return { fault: `It was signed with key ${key.kid}, which is no longer trusted` };
    }
    const bytes = rest.length === 0 ? strictBase64url(signature) : undefined;
    const options = { key: key.verifying, dsaEncoding: "ieee-p1363" } as const;
    if (!bytes || !(await verifyOnPool("sha256", Buffer.from(`${header}.${payload}`), options, bytes))) {
      return { fault: "Its signature is wrong: it was altered or cut short, or comes from another installation" };
    }
    return { claims: JSON.parse(Buffer.from(payload, "base64url").toString()) };
  }

  /** Called from time to time, so that the key files follow a rotation even while no token is asked for. */
  async followRotation(): Promise<void> {
    await this.currentKey("RS256");
  }

  /** Signatures that start together wake the pool's threads once, and keep the processor's caches warm. */
  private endOfTurn(): Promise<void> {
    this.turn ??= nextTurn().then(() => {
      this.turn = undefined;
    });
    return this.turn;
  }

  private async currentKey(alg: Algorithm): Promise<LoadedKey> {
    const keys = await this.keys();
    const key = signingKey(keys, alg, this.parts.clock());
    if (alg === "RS256" && key.kid !== this.kidInFiles) this.writeFiles(key, keys);
    return key;
  }

  private privateKeyOf(key: LoadedKey): KeyObject {
    key.signing ??= createPrivateKey(this.parts.sealer.open<string>(PRIVATE_KEY, key.sealedPrivateKey) ?? "");
    return key.signing;
  }

  /** Keeps `oauth-public.key` verifying the RS256 tokens. Signing does not depend on it: the folder may be read-only. */
  private writeFiles(key: LoadedKey, keys: readonly LoadedKey[]): void {
    this.kidInFiles = key.kid;
    const files = new KeyFiles(this.parts.settings);
    try {
      const onDisk = Object.values(files.readPair()).map(publicPem);
      // A pair that the operator has put there for the next start is not ours to overwrite.
      const ours = onDisk.every((pem) => keys.some(({ publicKey }) => publicKey === pem));
      if (ours && onDisk.some((pem) => pem !== key.publicKey)) files.writePair(this.privateKeyOf(key));
    } catch (err) {
      this.parts.logger.warn({ err, kid: key.kid }, "The key files do not hold the key that now signs");
    }
  }
}
