import type { Schema } from "./schema.js";
import { Gateway } from "./sql.js";

export type KeyRow = Schema["portico_keys"];

export class KeyGateway extends Gateway {
  all(): Promise<KeyRow[]> {
    return this.db.selectFrom("portico_keys").selectAll().execute();
  }

  async insert(row: KeyRow): Promise<void> {
    await this.db.insertInto("portico_keys").values(row).execute();
  }

  async update(kid: string, changes: Partial<KeyRow>): Promise<void> {
    await this.db.updateTable("portico_keys").set(changes).where("kid", "=", kid).execute();
  }
}
