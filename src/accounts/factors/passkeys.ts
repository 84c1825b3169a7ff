import { isIP } from "node:net";
import * as z from "zod";
import { duration, excerpt } from "../../activity/wording.js";
import { HOUR } from "../../config/clock.js";
import { InputError, messageOf } from "../../config/errors.js";
import { line, parseInput } from "../../config/input.js";
import type { Text } from "../../config/language.js";
import { sha256 } from "../../keys/secrets.js";
import type { PasskeyRow } from "../../store/factors.js";
import { words } from "../../store/schema.js";
import type { Store } from "../../store/store.js";
import type { Account } from "../accounts.js";
import type { Caller } from "../self-service.js";
import type { PasswordProof } from "../sessions.js";
import { changeFactors, type FactorParts } from "./changes.js";
import { FactorRefusal } from "./refusal.js";
import type { Answer, Expectation } from "./webauthn.js";

const CHALLENGE = "passkey challenge";
const MOST_PASSKEYS = 20;
/** COSE's numbers for Ed25519, ES256 and RS256. */
const ALGORITHMS = [-8, -7, -257];

const named = z.object({ name: line(60) });

const notAccepted: Text = {
  en: "This passkey was not accepted. Try again, or use another way to sign in.",
  de: "Dieser Passkey wurde nicht akzeptiert. Versuche es erneut oder melde dich anders an.",
};

/** A challenge is this, sealed, so that showing a login page stores nothing. */
type Challenge = [browser: string, expiresAt: number];

/** What the browser sent, and the test of whether a challenge was given to that browser. */
export interface Ceremony {
  credential: string;
  isOwnBrowser(token: string): boolean;
}

function refuse(cause: string, mend: string, sub?: string): FactorRefusal {
  return new FactorRefusal(notAccepted, { cause, mend, sub });
}

function descriptorOf({ credentialId, transports }: PasskeyRow): object {
  return { type: "public-key", id: credentialId, transports: words(transports) };
}

async function ownPasskey(tx: Store, sub: string, id: string): Promise<PasskeyRow> {
  const row = (await tx.factors.passkeysOf(sub)).find(({ credentialId }) => credentialId === id);
  if (row) return row;
  throw InputError.at(
    "",
    { en: "This passkey no longer exists.", de: "Diesen Passkey gibt es nicht mehr." },
    "not-found",
  );
}

/** WebAuthn credentials that verify their user, so each is two factors by itself. */
export class Passkeys {
  private readonly site: URL;
  /** Browsers tie a passkey to a host name, so an issuer at an IP address can have none. */
  readonly available: boolean;

  constructor(private readonly parts: FactorParts) {
    this.site = new URL(parts.settings.issuer);
    this.available = isIP(this.site.hostname.replace(/[[\]]/g, "")) === 0;
  }

  /** For `navigator.credentials.get`. Without a user, the browser offers whichever passkeys it has. */
  async requestOptions(browser: string, sub?: string): Promise<object> {
    const known = sub === undefined ? [] : await this.parts.store.factors.passkeysOf(sub);
    const allowCredentials = known.map(descriptorOf);
    return {
      challenge: this.challenge(browser),
      rpId: this.site.hostname,
      userVerification: "required",
      allowCredentials,
    };
  }

  /** For `navigator.credentials.create`. */
  async creationOptions(browser: string, { sub, username, name }: Account): Promise<object> {
    return {
      challenge: this.challenge(browser),
      rp: { id: this.site.hostname, name: this.parts.settings.siteName },
      user: { id: this.userHandle(sub), name: username, displayName: name ?? username },
      pubKeyCredParams: ALGORITHMS.map((alg) => ({ type: "public-key", alg })),
      authenticatorSelection: { residentKey: "required", requireResidentKey: true, userVerification: "required" },
      excludeCredentials: (await this.parts.store.factors.passkeysOf(sub)).map(descriptorOf),
      attestation: "none",
    };
  }

  async add(
    caller: Caller,
    typedName: string,
    ceremony: Ceremony,
  ): Promise<{ method: string; recoveryCodes?: string[] }> {
    const { sub } = caller;
    const { name } = parseInput(named, { name: typedName });
    const { answer, expectation, spend } = await this.open(ceremony);
    const { checkCreation } = await import("./webauthn.js");
    const { key, method } = await checkCreation(answer, expectation).catch((error: unknown) => this.failed(error, sub));
    await spend(sub);
    const recoveryCodes = await changeFactors(this.parts, caller, "passkey.added", async (tx) => {
      if (await tx.factors.findPasskey(key.credentialId))
        throw refuse("The passkey is registered already", "Make a new one.", sub);
      if ((await tx.factors.passkeysOf(sub)).length >= MOST_PASSKEYS) {
        const message = {
          en: `You can have ${MOST_PASSKEYS} passkeys. Remove one first.`,
          de: `Du kannst ${MOST_PASSKEYS} Passkeys haben. Entferne zuerst einen.`,
        };
        throw InputError.at("", message);
      }
      await tx.factors.insertPasskey({
        ...key,
        sub,
        name,
        userHandle: this.userHandle(sub),
        createdAt: this.parts.clock(),
        usedAt: null,
      });
      return `Added the passkey "${name}"`;
    });
    return { method, recoveryCodes };
  }

  async rename(caller: Caller, id: string, typedName: string): Promise<void> {
    const { name } = parseInput(named, { name: typedName });
    await changeFactors(this.parts, caller, "passkey.renamed", async (tx) => {
      const before = await ownPasskey(tx, caller.sub, id);
      await tx.factors.renamePasskey(id, name);
      return `Renamed the passkey "${before.name}" to "${name}"`;
    });
  }

  async remove(caller: Caller, id: string): Promise<void> {
    await changeFactors(this.parts, caller, "passkey.removed", async (tx) => {
      const { name } = await ownPasskey(tx, caller.sub, id);
      await tx.factors.deletePasskey(id);
      return `Removed the passkey "${name}"`;
    });
  }

  /** Whose passkey answered, or a `FactorRefusal`. Given `expectedSub`, nobody else's will do. */
  async verify(ceremony: Ceremony, expectedSub?: string): Promise<PasswordProof & { method: string }> {
    const { store, clock } = this.parts;
    const { answer, expectation, spend } = await this.open(ceremony);
    const row = await store.factors.findPasskey(answer.id);
    if (!row)
      throw refuse(
        "No account has this passkey: it may have been removed",
        "Sign in another way, and add it again.",
        expectedSub,
      );
    const { sub } = row;
    if ((expectedSub ?? sub) !== sub || (answer.response.userHandle || row.userHandle) !== row.userHandle) {
      throw refuse("The passkey belongs to another account", "Choose a passkey of this account.", expectedSub);
    }
    const { checkSignature } = await import("./webauthn.js");
    const { counter, method } = await checkSignature(answer, expectation, row).catch((error: unknown) =>
      this.failed(error, sub),
    );
    await spend(sub);
    // Read while the passkey is still there, so that a reset of the factors from here on outdates this login.
    const passwordVersion = (await store.users.find(sub))?.passwordVersion ?? 0;
    if (await store.factors.usePasskey(row.credentialId, counter, clock())) return { sub, passwordVersion, method };
    throw refuse(
      `The counter of the passkey "${row.name}" went back: there may be a copy of it`,
      "Remove the passkey.",
      sub,
    );
  }

  private challenge(browser: string): string {
    return this.parts.sealer.seal(CHALLENGE, [browser, this.parts.clock() + HOUR] satisfies Challenge);
  }

  /** WebAuthn §14.6.1: the handle must not tell who the user is, and a `sub` may. */
  private userHandle(sub: string): string {
    return this.parts.sealer.mac("passkey user", sub);
  }

  /** The challenge is spent only once the answer has proved good, so that strangers cannot fill the table. */
  private async open({
    credential,
    isOwnBrowser,
  }: Ceremony): Promise<{ answer: Answer; expectation: Expectation; spend(sub: string): Promise<void> }> {
    const { sealer, store, clock } = this.parts;
    const again = "Reload the page and try again.";
    const answer = (await import("./webauthn.js")).readAnswer(credential);
    if (!answer) throw refuse("The form held no readable answer of a passkey", "Passkeys need JavaScript.");
    const [browser, expiresAt = 0] = sealer.open<Challenge>(CHALLENGE, answer.challenge) ?? [];
    if (!browser || !isOwnBrowser(browser))
      throw refuse("The passkey answered a challenge that this browser was not given", again);
    if (clock() >= expiresAt) throw refuse(`The challenge had expired ${duration(clock() - expiresAt)} earlier`, again);
    return {
      answer,
      expectation: {
        expectedChallenge: answer.challenge,
        expectedOrigin: this.site.origin,
        expectedRPID: this.site.hostname,
      },
      async spend(sub) {
        if (await store.spent.spend(`challenge:${sha256(answer.challenge)}`, expiresAt)) return;
        throw refuse("This challenge had been answered before", again, sub);
      },
    };
  }

  private failed(error: unknown, sub: string): never {
    const mend = `The page must be opened at ${this.site.origin}, and the passkey must ask for a PIN, a fingerprint or a face.`;
    throw refuse(`The passkey's answer failed its check: ${excerpt(messageOf(error), 200)}`, mend, sub);
  }
}
