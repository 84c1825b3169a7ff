import { createHash, createHmac, generateKeyPairSync, randomBytes, sign } from "node:crypto";
import { isoCBOR } from "@simplewebauthn/server/helpers";
import { Secret } from "otpauth";
import type { Browser, Page } from "../support/browser.js";
import { elements } from "../support/html.js";
import type { TestServer } from "../support/server.js";

const sha256 = (data: string | Buffer) => createHash("sha256").update(data).digest();
const [PRESENT, VERIFIED, SYNCED, ATTESTED] = [0x01, 0x04, 0x18, 0x40];

/** An authenticator app. It computes RFC 6238 apart from the library that the server uses. */
export class Phone {
  constructor(
    private readonly server: TestServer,
    readonly seed: string,
  ) {}

  static scanning(server: TestServer, page: Page) {
    return new Phone(server, /(?:[A-Z2-7]{4} ){7}[A-Z2-7]{4}/.exec(page.text)[0].replaceAll(" ", ""));
  }

  code(offsetSeconds = 0) {
    const step = Buffer.alloc(8);
    step.writeBigUInt64BE(BigInt(Math.floor((this.server.clock.now() / 1000 + offsetSeconds) / 30)));
    const mac = createHmac("sha1", Secret.fromBase32(this.seed).bytes).update(step).digest();
    return String((mac.readUInt32BE(mac[19] & 15) & 0x7fffffff) % 1e6).padStart(6, "0");
  }

  /** Waits for a code that has not been used. */
  nextCode() {
    this.server.clock.advance(30_000);
    return this.code();
  }

  wrongCode() {
    const near = [-60, -30, 0, 30, 60].map((offset) => this.code(offset));
    return ["000000", "111111"].find((code) => !near.includes(code));
  }
}

export interface Quirks {
  origin?: string;
  rpId?: string;
  verified?: boolean;
  counter?: number;
  userHandle?: string;
}

/** A passkey in software, for the cases that a real browser would not produce. */
export class SoftPasskey {
  id = randomBytes(16).toString("base64url");
  keys = generateKeyPairSync("ec", { namedCurve: "P-256" });
  private userHandle: string;

  constructor(private readonly synced = false) {}

  create(page: Page, quirks: Quirks = {}, attestation: [string, Map<string, never>] = ["none", new Map()]) {
    const { options, clientData, authData } = this.ceremony(page, "create", quirks);
    this.userHandle = options.user.id;
    const { x, y } = this.keys.publicKey.export({ format: "jwk" });
    const bytes = (text: string) => new Uint8Array(Buffer.from(text, "base64url"));
    const key = isoCBOR.encode(
      new Map([
        [1, 2],
        [3, -7],
        [-1, 1],
        [-2, bytes(x)],
        [-3, bytes(y)],
      ]),
    );
    const whole = Buffer.concat([authData, Buffer.alloc(16), Buffer.from([0, 16]), bytes(this.id), key]);
    const attestationObject = isoCBOR.encode(
      new Map([
        ["fmt", attestation[0]],
        ["attStmt", attestation[1]],
        ["authData", new Uint8Array(whole)],
      ]),
    );
    return this.answer({ clientDataJSON: clientData, attestationObject });
  }

  get(page: Page, quirks: Quirks = {}) {
    const { clientData, authData } = this.ceremony(page, "get", quirks);
    const signature = sign("sha256", Buffer.concat([authData, sha256(clientData)]), this.keys.privateKey);
    const userHandle = Buffer.from(quirks.userHandle ?? this.userHandle, "base64url");
    return this.answer({ clientDataJSON: clientData, authenticatorData: authData, signature, userHandle });
  }

  private ceremony(
    page: Page,
    kind: string,
    { origin = new URL(page.url).origin, rpId, verified = true, counter = 0 }: Quirks,
  ) {
    const holder = elements(page.html, "div").find(({ attributes }) => attributes["data-options"]);
    if (!holder) throw new Error(`No passkey form on ${page}`);
    const options = JSON.parse(holder.attributes["data-options"]);
    const clientData = Buffer.from(JSON.stringify({ type: `webauthn.${kind}`, challenge: options.challenge, origin }));
    const flags = PRESENT | (verified ? VERIFIED : 0) | (this.synced ? SYNCED : 0) | (kind === "create" ? ATTESTED : 0);
    const authData = Buffer.concat([
      sha256(rpId ?? options.rpId ?? options.rp.id),
      Buffer.from([flags, 0, 0, 0, counter]),
    ]);
    return { options, clientData, authData };
  }

  private answer(fields: Record<string, Uint8Array>) {
    const response = Object.fromEntries(
      Object.entries(fields).map(([name, bytes]) => [name, Buffer.from(bytes).toString("base64url")]),
    );
    return JSON.stringify({ id: this.id, rawId: this.id, type: "public-key", response });
  }
}

export function recoveryCodesOn({ text }: { text: string }) {
  return text.match(/\b[a-z2-9]{4}-[a-z2-9]{4}-[a-z2-9]{4}\b/g) ?? [];
}

/** A new user who has set up an authenticator app, and the browser in which they did. */
export async function userWithApp(server: TestServer, input = {}) {
  const user = await server.addUser(input);
  const browser = await server.loggedIn(user);
  return { user, browser, ...(await enrolApp(server, browser)) };
}

export async function enrolApp(server: TestServer, browser: Browser) {
  const page = await (await browser.open("/account/security")).click("app");
  const phone = Phone.scanning(server, page);
  const firstCode = phone.code();
  return { phone, firstCode, recoveryCodes: recoveryCodesOn(await page.submit({ code: firstCode })) };
}

export async function userWithPasskey(server: TestServer, passkey = new SoftPasskey()) {
  const user = await server.addUser();
  const browser = await server.loggedIn(user);
  const page = await browser.open("/account/security");
  const recoveryCodes = recoveryCodesOn(await page.submit({ credential: passkey.create(page), name: "Laptop" }));
  return { user, browser, passkey, recoveryCodes };
}

export async function isSignedIn(browser: Browser) {
  return (await browser.open("/account", { follow: false })).status === 200;
}
