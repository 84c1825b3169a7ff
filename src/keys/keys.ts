import { createPublicKey } from "node:crypto";
import type { Actor } from "../activity/activity.js";
import { moment } from "../activity/wording.js";
import { MINUTE, SECOND } from "../config/clock.js";
import { InputError } from "../config/errors.js";
import type { Parts } from "../parts.js";
import { generateRsaKey } from "./key-files.js";
import { type Algorithm, generateEcKey, inOrder, type KeyStatus, nextRow, signingKey, statusOf } from "./key-rows.js";
import type { Sealer } from "./sealer.js";

/** It holds nothing secret. */
export interface KeyInfo {
  kid: string;
  alg: Algorithm;
  status: KeyStatus;
  createdAt: number;
  signsFrom: number;
  trustedUntil: number | null;
}

/** Administration of the signing keys. */
export class Keys {
  constructor(private readonly parts: Parts & { sealer: Sealer }) {}

  async list(): Promise<KeyInfo[]> {
    const rows = inOrder(await this.parts.store.keys.all());
    return rows.map((row) => {
      const { kid, alg, createdAt, signsFrom, trustedUntil } = row;
      return { kid, alg, status: statusOf(row, rows, this.parts.clock()), createdAt, signsFrom, trustedUntil };
    });
  }

  /** Publishes new keys, which sign once apps have had time to fetch them. Returns the new keys. */
  async rotate(actor: Actor): Promise<KeyInfo[]> {
    const { registry, settings, clock, sealer, activity } = this.parts;
    const privateKeys = [await generateRsaKey(await this.rsaBits()), generateEcKey()];
    const kids = await registry.change(async (tx) => {
      const rows = await tx.keys.all();
      const signsFrom = clock() + settings.keyPublishSeconds * SECOND;
      const longestToken = Math.max(settings.accessTokenLifetimeSeconds, settings.idTokenLifetimeSeconds) * SECOND;
      for (const { kid, trustedUntil } of rows) {
        if (trustedUntil === null) await tx.keys.update(kid, { trustedUntil: signsFrom + longestToken + MINUTE });
      }
      const added = privateKeys.map((key) => nextRow(rows, key, sealer, { createdAt: clock(), signsFrom }));
      for (const row of added) await tx.keys.insert(row);
      const kids = added.map(({ kid }) => kid);
      const summary = `Published the keys ${kids.join(" and ")}, which sign from ${moment(signsFrom)}`;
      await activity.record({ category: "admin", action: "key.rotated", actor, summary }, tx);
      return kids;
    });
    return (await this.list()).filter(({ kid }) => kids.includes(kid));
  }

  /** For a key that has leaked: its tokens stop working now. If it was signing, a new key takes over at once. */
  async revoke(actor: Actor, kid: string): Promise<KeyInfo[]> {
    const { registry, clock, sealer, activity } = this.parts;
    const alg = (await this.list()).find((key) => key.kid === kid)?.alg;
    if (!alg) {
      const name = JSON.stringify(kid);
      throw InputError.at(
        "kid",
        { en: `There is no key ${name}`, de: `Den Schlüssel ${name} gibt es nicht` },
        "not-found",
      );
    }
    const spare = alg === "RS256" ? await generateRsaKey(await this.rsaBits()) : generateEcKey();
    await registry.change(async (tx) => {
      const now = clock();
      const rows = inOrder(await tx.keys.all());
      if (rows.some((row) => row.kid === kid && row.endedBy)) return;
      const signing = signingKey(rows, alg, now);
      const pending = rows.filter((row) => row.alg === alg && statusOf(row, rows, now) === "published");
      const successor = pending.findLast((row) => row.kid !== kid);
      const place = pending.findIndex((row) => row.kid === kid);
      await tx.keys.update(kid, { endedBy: "revocation" });
      if (signing.kid === kid) {
        if (successor) await tx.keys.update(successor.kid, { signsFrom: now });
        else await tx.keys.insert(nextRow(rows, spare, sealer, { createdAt: now, signsFrom: now }));
      } else if (place >= 0) {
        // The key that it would have succeeded signs in its stead, and so is trusted for as long.
        const [revoked, predecessor = signing] = pending.slice(place);
        await tx.keys.update(predecessor.kid, { trustedUntil: revoked?.trustedUntil ?? null });
      }
      await activity.record({ category: "admin", action: "key.revoked", actor, summary: `Revoked the key ${kid}` }, tx);
    });
    return this.list();
  }

  /** An operator who chose a longer key keeps that length. */
  private async rsaBits(): Promise<number | undefined> {
    const current = signingKey(inOrder(await this.parts.store.keys.all()), "RS256", this.parts.clock());
    return createPublicKey(current.publicKey).asymmetricKeyDetails?.modulusLength;
  }
}
