import { type Schema, words } from "./schema.js";
import { compiledOnce, Gateway } from "./sql.js";

export type ConsentRow = Schema["portico_consents"];

const select = compiledOnce((db, { sub, clientId }: { sub: string; clientId: string }) =>
  db.selectFrom("portico_consents").select("scope").where("sub", "=", sub).where("clientId", "=", clientId),
);

export class ConsentGateway extends Gateway {
  async rememberedScopes(sub: string, clientId: string): Promise<string[] | undefined> {
    const [row] = await select(this.sql, { sub, clientId });
    return row && words(row.scope);
  }

  ofUser(sub: string): Promise<ConsentRow[]> {
    return this.db.selectFrom("portico_consents").selectAll().where("sub", "=", sub).execute();
  }

  async save(row: ConsentRow): Promise<void> {
    await this.db
      .insertInto("portico_consents")
      .values(row)
      .onConflict((conflict) => conflict.columns(["sub", "clientId"]).doUpdateSet(row))
      .execute();
  }

  async delete(filter: { sub: string; clientId?: string }): Promise<void> {
    await this.db
      .deleteFrom("portico_consents")
      .where((row) => row.and(filter))
      .execute();
  }
}
