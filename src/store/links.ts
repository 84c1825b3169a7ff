import type { Schema } from "./schema.js";
import { Gateway } from "./sql.js";

export type LinkRow = Schema["portico_links"];
export type LinkPurpose = LinkRow["purpose"];

export class LinkGateway extends Gateway {
  async insert(row: LinkRow): Promise<void> {
    await this.db.insertInto("portico_links").values(row).execute();
  }

  find(tokenHash: string): Promise<LinkRow | undefined> {
    return this.db.selectFrom("portico_links").selectAll().where("tokenHash", "=", tokenHash).executeTakeFirst();
  }

  /** True for exactly one caller. */
  async spend(tokenHash: string, now: number): Promise<boolean> {
    const query = this.db.deleteFrom("portico_links").where("tokenHash", "=", tokenHash).where("expiresAt", ">", now);
    return (await query.executeTakeFirstOrThrow()).numDeletedRows > 0n;
  }

  async extend(tokenHash: string, expiresAt: number): Promise<void> {
    await this.db.updateTable("portico_links").set({ expiresAt }).where("tokenHash", "=", tokenHash).execute();
  }

  async deleteOfUser(sub: string, purpose?: LinkPurpose): Promise<void> {
    await this.db
      .deleteFrom("portico_links")
      .where((row) => row.and({ sub, purpose }))
      .execute();
  }
}
