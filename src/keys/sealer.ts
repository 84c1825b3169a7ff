import {
  createCipheriv,
  createDecipheriv,
  createHmac,
  createSecretKey,
  hkdfSync,
  type KeyObject,
  randomBytes,
} from "node:crypto";
import { strictBase64url } from "./secrets.js";

const IV_BYTES = 12;
const TAG_BYTES = 16;
const IVS_PER_DRAW = 256;

/** AES-256-GCM and HMAC, with a key for each purpose: what was sealed as a code opens as nothing else. */
export class Sealer {
  private readonly derived = new Map<string, KeyObject>();
  private unusedIvs = Buffer.alloc(0);

  constructor(private readonly encryptionKey: Uint8Array) {}

  seal(purpose: string, value: unknown): string {
    const iv = this.nextIv();
    const cipher = createCipheriv("aes-256-gcm", this.keyFor(`seal ${purpose}`), iv);
    const encrypted = cipher.update(JSON.stringify(value), "utf8");
    return Buffer.concat([iv, encrypted, cipher.final(), cipher.getAuthTag()]).toString("base64url");
  }

  /** What `seal` was given for this purpose, or undefined for any other text. */
  open<Value>(purpose: string, sealed: string): Value | undefined {
    const bytes = strictBase64url(sealed);
    if (!bytes || bytes.length <= IV_BYTES + TAG_BYTES) return undefined;
    const decipher = createDecipheriv("aes-256-gcm", this.keyFor(`seal ${purpose}`), bytes.subarray(0, IV_BYTES));
    decipher.setAuthTag(bytes.subarray(-TAG_BYTES));
    const json = decipher.update(bytes.subarray(IV_BYTES, -TAG_BYTES));
    try {
      decipher.final();
    } catch {
      return undefined;
    }
    return JSON.parse(json.toString());
  }

  mac(purpose: string, text: string): string {
    return createHmac("sha256", this.keyFor(`mac ${purpose}`))
      .update(text)
      .digest("base64url");
  }

  /** Drawn many at a time, because each call for random bytes costs as much as the encryption. */
  private nextIv(): Buffer {
    if (this.unusedIvs.length === 0) this.unusedIvs = randomBytes(IV_BYTES * IVS_PER_DRAW);
    const iv = this.unusedIvs.subarray(0, IV_BYTES);
    this.unusedIvs = this.unusedIvs.subarray(IV_BYTES);
    return iv;
  }

  private keyFor(use: string): KeyObject {
    let key = this.derived.get(use);
    if (!key) {
      key = createSecretKey(Buffer.from(hkdfSync("sha256", this.encryptionKey, "", `portico ${use}`, 32)));
      this.derived.set(use, key);
    }
    return key;
  }
}
