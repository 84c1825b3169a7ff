import type { Schema } from "./schema.js";
import { Gateway } from "./sql.js";

export type DeviceCodeRow = Schema["portico_device_codes"];

export class DeviceCodeGateway extends Gateway {
  /** False if the user code is taken. */
  async insert(row: DeviceCodeRow): Promise<boolean> {
    const inserted = await this.db
      .insertInto("portico_device_codes")
      .values(row)
      .onConflict((conflict) => conflict.doNothing())
      .returning("clientId")
      .execute();
    return inserted.length > 0;
  }

  find(filter: { deviceCodeHash: string } | { userCodeHash: string }): Promise<DeviceCodeRow | undefined> {
    return this.db
      .selectFrom("portico_device_codes")
      .selectAll()
      .where((row) => row.and(filter))
      .executeTakeFirst();
  }

  async notePoll(deviceCodeHash: string, poll: Pick<DeviceCodeRow, "polledAt" | "intervalSeconds">): Promise<void> {
    await this.db.updateTable("portico_device_codes").set(poll).where("deviceCodeHash", "=", deviceCodeHash).execute();
  }

  /** True for the first decision alone. */
  async decide(deviceCodeHash: string, outcome: Pick<DeviceCodeRow, "decision" | "grantId">): Promise<boolean> {
    const { numUpdatedRows } = await this.db
      .updateTable("portico_device_codes")
      .set(outcome)
      .where("deviceCodeHash", "=", deviceCodeHash)
      .where("decision", "is", null)
      .executeTakeFirstOrThrow();
    return numUpdatedRows > 0n;
  }
}
