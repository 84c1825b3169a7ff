import type { Schema } from "./schema.js";
import { compiledOnce, Gateway } from "./sql.js";

export type PasskeyRow = Schema["portico_passkeys"];
export type SeedRow = Schema["portico_totp_seeds"];

const selectAny = compiledOnce((db, { sub }: { sub: string }) =>
  db
    .selectFrom("portico_passkeys")
    .select("sub")
    .where("sub", "=", sub)
    .unionAll(db.selectFrom("portico_totp_seeds").select("sub").where("sub", "=", sub)),
);

export class FactorGateway extends Gateway {
  async hasAny(sub: string): Promise<boolean> {
    return (await selectAny(this.sql, { sub })).length > 0;
  }

  async deleteAll(sub: string): Promise<void> {
    for (const table of ["portico_passkeys", "portico_totp_seeds", "portico_recovery_codes"] as const) {
      await this.db.deleteFrom(table).where("sub", "=", sub).execute();
    }
  }

  passkeysOf(sub: string): Promise<PasskeyRow[]> {
    return this.db.selectFrom("portico_passkeys").selectAll().where("sub", "=", sub).orderBy("createdAt").execute();
  }

  findPasskey(credentialId: string): Promise<PasskeyRow | undefined> {
    return this.db
      .selectFrom("portico_passkeys")
      .selectAll()
      .where("credentialId", "=", credentialId)
      .executeTakeFirst();
  }

  async insertPasskey(row: PasskeyRow): Promise<void> {
    await this.db.insertInto("portico_passkeys").values(row).execute();
  }

  async renamePasskey(credentialId: string, name: string): Promise<void> {
    await this.db.updateTable("portico_passkeys").set({ name }).where("credentialId", "=", credentialId).execute();
  }

  /** False if the passkey is gone, or its counter has been this far before. Synced passkeys always count 0. */
  async usePasskey(credentialId: string, counter: number, usedAt: number): Promise<boolean> {
    const { numUpdatedRows } = await this.db
      .updateTable("portico_passkeys")
      .set({ counter, usedAt })
      .where("credentialId", "=", credentialId)
      .where("counter", "<", Math.max(counter, 1))
      .executeTakeFirstOrThrow();
    return numUpdatedRows > 0n;
  }

  async deletePasskey(credentialId: string): Promise<void> {
    await this.db.deleteFrom("portico_passkeys").where("credentialId", "=", credentialId).execute();
  }

  seedOf(sub: string): Promise<SeedRow | undefined> {
    return this.db.selectFrom("portico_totp_seeds").selectAll().where("sub", "=", sub).executeTakeFirst();
  }

  async insertSeed(row: SeedRow): Promise<void> {
    await this.db.insertInto("portico_totp_seeds").values(row).execute();
  }

  /** True for the one caller who first shows a code of this time step. Earlier steps are then spent too. */
  async spendStep({ sub, sealedSeed }: SeedRow, step: number): Promise<boolean> {
    const { numUpdatedRows } = await this.db
      .updateTable("portico_totp_seeds")
      .set({ lastStep: step })
      .where("sub", "=", sub)
      .where("sealedSeed", "=", sealedSeed)
      .where("lastStep", "<", step)
      .executeTakeFirstOrThrow();
    return numUpdatedRows > 0n;
  }

  async deleteSeed(sub: string): Promise<void> {
    await this.db.deleteFrom("portico_totp_seeds").where("sub", "=", sub).execute();
  }

  async countRecoveryCodes(sub: string): Promise<number> {
    return (await this.db.selectFrom("portico_recovery_codes").select("sub").where("sub", "=", sub).execute()).length;
  }

  async replaceRecoveryCodes(sub: string, hashes: readonly string[]): Promise<void> {
    await this.db.deleteFrom("portico_recovery_codes").where("sub", "=", sub).execute();
    await this.db
      .insertInto("portico_recovery_codes")
      .values(hashes.map((codeHash) => ({ sub, codeHash })))
      .execute();
  }

  /** True for exactly one caller. */
  async spendRecoveryCode(sub: string, codeHash: string): Promise<boolean> {
    const { numDeletedRows } = await this.db
      .deleteFrom("portico_recovery_codes")
      .where("sub", "=", sub)
      .where("codeHash", "=", codeHash)
      .executeTakeFirstOrThrow();
    return numDeletedRows > 0n;
  }
}
