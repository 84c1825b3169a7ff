import type { Schema } from "./schema.js";
import { Gateway } from "./sql.js";

export type ClientRow = Schema["portico_clients"];

export class ClientGateway extends Gateway {
  all(): Promise<ClientRow[]> {
    return this.db.selectFrom("portico_clients").selectAll().orderBy("identifier").execute();
  }

  find(identifier: string): Promise<ClientRow | undefined> {
    return this.db.selectFrom("portico_clients").selectAll().where("identifier", "=", identifier).executeTakeFirst();
  }

  async insert(row: ClientRow): Promise<void> {
    await this.db.insertInto("portico_clients").values(row).execute();
  }

  async update(identifier: string, changes: Partial<ClientRow>): Promise<void> {
    await this.db.updateTable("portico_clients").set(changes).where("identifier", "=", identifier).execute();
  }

  async delete(identifier: string): Promise<void> {
    await this.db.deleteFrom("portico_clients").where("identifier", "=", identifier).execute();
  }
}
