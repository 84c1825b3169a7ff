import { createPrivateKey, createPublicKey, generateKeyPair, type KeyObject, randomBytes } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { ConfigurationError, messageOf } from "../config/errors.js";
import type { Settings } from "../config/settings.js";
import { randomToken } from "./secrets.js";

const SHORTEST_RSA_BITS = 2048;
const SHORTEST_ENCRYPTION_KEY = 32;

export async function generateRsaKey(modulusLength = SHORTEST_RSA_BITS): Promise<KeyObject> {
  return (await promisify(generateKeyPair)("rsa", { modulusLength })).privateKey;
}

export function publicPem(key: KeyObject): string {
  return (key.type === "public" ? key : createPublicKey(key)).export({ type: "spki", format: "pem" }).toString();
}

export function privatePem(key: KeyObject): string {
  return key.export({ type: "pkcs8", format: "pem" }).toString();
}

/** The three files in `keys/`. */
export class KeyFiles {
  readonly folder: string;
  readonly privatePath: string;
  readonly publicPath: string;
  readonly encryptionPath: string;

  constructor({ dataDir }: Pick<Settings, "dataDir">) {
    this.folder = join(dataDir, "keys");
    this.privatePath = join(this.folder, "oauth-private.key");
    this.publicPath = join(this.folder, "oauth-public.key");
    this.encryptionPath = join(this.folder, "oauth-encryption.key");
  }

  lacksPair(): boolean {
    return !existsSync(this.privatePath) && !existsSync(this.publicPath);
  }

  /** For a new database. Files that the operator put there stay. */
  createMissing(privateKey: KeyObject | undefined): void {
    if (privateKey && this.lacksPair()) this.writePair(privateKey);
    if (!existsSync(this.encryptionPath)) this.write(this.encryptionPath, `${randomBytes(32).toString("base64")}\n`);
  }

  writePair(privateKey: KeyObject): void {
    this.write(this.privatePath, privatePem(privateKey));
    this.write(this.publicPath, publicPem(privateKey));
  }

  readEncryptionKey(): Buffer {
    const text = this.read(this.encryptionPath, (bytes) => bytes.toString("latin1").trim());
    if (text.length >= SHORTEST_ENCRYPTION_KEY) return Buffer.from(text, "latin1");
    throw new ConfigurationError(
      `${this.encryptionPath} is too short. A new installation can use: openssl rand -base64 32`,
    );
  }

  /** The two need not match: see `mismatch`. */
  readPair(): { privateKey: KeyObject; publicKey: KeyObject } {
    const privateKey = this.read(this.privatePath, createPrivateKey);
    const bits = privateKey.asymmetricKeyType === "rsa" ? privateKey.asymmetricKeyDetails?.modulusLength : undefined;
    if (!bits || bits < SHORTEST_RSA_BITS) {
      const fault = bits ? `is too short (${bits} bits)` : "is no RSA key";
      throw new ConfigurationError(`${this.privatePath} ${fault}. Make one with: openssl genrsa ${SHORTEST_RSA_BITS}`);
    }
    const publicKey = this.read(this.publicPath, (bytes) => {
      if (bytes.includes("PRIVATE KEY")) throw new Error("it holds a private key");
      return createPublicKey(bytes);
    });
    return { privateKey, publicKey };
  }

  mismatch(): ConfigurationError {
    return new ConfigurationError(
      `${this.publicPath} does not match ${this.privatePath}. Write it anew with: ` +
        `openssl rsa -in ${this.privatePath} -pubout -out ${this.publicPath}`,
    );
  }

  private read<Value>(path: string, parse: (bytes: Buffer) => Value): Value {
    try {
      return parse(readFileSync(path));
    } catch (error) {
      const advice = existsSync(path)
        ? "It must be readable by this user, and a key pair must be PEM without a passphrase."
        : "Restore it from a backup, or copy keys/ from a node that shares this database.";
      throw new ConfigurationError(`${path} cannot be read (${messageOf(error)}). ${advice}`);
    }
  }

  private write(path: string, content: string): void {
    const temporary = `${path}.${randomToken(6)}`;
    try {
      mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      writeFileSync(temporary, content, { mode: 0o600, flush: true });
      renameSync(temporary, path);
    } catch (error) {
      throw new ConfigurationError(
        `${path} cannot be written (${messageOf(error)}). Check PORTICO_DATA_DIR and its owner.`,
      );
    }
  }
}
