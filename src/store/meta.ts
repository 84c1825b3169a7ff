import { compiledOnce, Gateway } from "./sql.js";

export type MetaName =
  /** Changes whenever a client, scope, key or the policy does. */
  | "registryVersion"
  /** Recognises the encryption key that this database was sealed with. */
  | "encryptionKeyCheck"
  /** Present once an administrator has existed. */
  | "setUpAt"
  /** Present once a host application has brought its own users. */
  | "embeddedAt"
  | "highestRegionId"
  | "policy"
  /** How long the slowest imported kind of password hash takes to check. */
  | "importedHashMillis";

const select = compiledOnce((db, { name }: { name: string }) =>
  db.selectFrom("portico_meta").select("value").where("name", "=", name),
);

export class MetaGateway extends Gateway {
  async get(name: MetaName): Promise<string | undefined> {
    return (await select(this.sql, { name }))[0]?.value;
  }

  async set(name: MetaName, value: string): Promise<void> {
    await this.db
      .insertInto("portico_meta")
      .values({ name, value })
      .onConflict((conflict) => conflict.column("name").doUpdateSet({ value }))
      .execute();
  }

  /** True for the one caller that set it. */
  async setOnce(name: MetaName, value: string): Promise<boolean> {
    const inserted = await this.db
      .insertInto("portico_meta")
      .values({ name, value })
      .onConflict((conflict) => conflict.doNothing())
      .returning("name")
      .execute();
    return inserted.length > 0;
  }
}
