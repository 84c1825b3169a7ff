import type { Schema } from "./schema.js";
import { Gateway } from "./sql.js";

export type ScopeRow = Schema["portico_scopes"];

export class ScopeGateway extends Gateway {
  all(): Promise<ScopeRow[]> {
    return this.db.selectFrom("portico_scopes").selectAll().orderBy("name").execute();
  }

  find(name: string): Promise<ScopeRow | undefined> {
    return this.db.selectFrom("portico_scopes").selectAll().where("name", "=", name).executeTakeFirst();
  }

  async insert(row: ScopeRow): Promise<void> {
    await this.db.insertInto("portico_scopes").values(row).execute();
  }

  async update({ name, description }: ScopeRow): Promise<void> {
    await this.db.updateTable("portico_scopes").set({ description }).where("name", "=", name).execute();
  }

  async delete(name: string): Promise<void> {
    await this.db.deleteFrom("portico_scopes").where("name", "=", name).execute();
  }
}
