import type { Flag, Schema } from "./schema.js";
import { Gateway } from "./sql.js";

export type RegionRow = Schema["portico_regions"];
export type MembershipRow = Schema["portico_memberships"];

export class RegionGateway extends Gateway {
  all(): Promise<RegionRow[]> {
    return this.db.selectFrom("portico_regions").selectAll().orderBy("id").execute();
  }

  find(filter: { id: number } | { name: string }): Promise<RegionRow | undefined> {
    return this.db
      .selectFrom("portico_regions")
      .selectAll()
      .where((row) => row.and(filter))
      .executeTakeFirst();
  }

  async insert(row: RegionRow): Promise<void> {
    await this.db.insertInto("portico_regions").values(row).execute();
  }

  async update({ id, name }: RegionRow): Promise<void> {
    await this.db.updateTable("portico_regions").set({ name }).where("id", "=", id).execute();
  }

  async delete(id: number): Promise<void> {
    await this.db.deleteFrom("portico_regions").where("id", "=", id).execute();
  }

  async memberCounts(): Promise<Map<number, number>> {
    const rows = await this.db
      .selectFrom("portico_memberships")
      .select(({ fn }) => ["regionId", fn.countAll<number>().as("count")])
      .groupBy("regionId")
      .execute();
    return new Map(rows.map(({ regionId, count }) => [regionId, count]));
  }

  members(
    regionId: number,
    afterSub: string,
    limit: number,
  ): Promise<{ sub: string; username: string; ambassador: Flag }[]> {
    return this.db
      .selectFrom("portico_memberships as membership")
      .innerJoin("portico_users as user", "user.sub", "membership.sub")
      .select(["membership.sub", "username", "ambassador"])
      .where("regionId", "=", regionId)
      .where("membership.sub", ">", afterSub)
      .orderBy("membership.sub")
      .limit(limit)
      .execute();
  }

  async join(row: MembershipRow): Promise<void> {
    await this.db
      .insertInto("portico_memberships")
      .values(row)
      .onConflict((conflict) => conflict.columns(["sub", "regionId"]).doUpdateSet({ ambassador: row.ambassador }))
      .execute();
  }

  /** False if the user is no member. */
  async changeRole({ regionId, sub, ambassador }: MembershipRow): Promise<boolean> {
    const { numUpdatedRows } = await this.db
      .updateTable("portico_memberships")
      .set({ ambassador })
      .where("regionId", "=", regionId)
      .where("sub", "=", sub)
      .executeTakeFirstOrThrow();
    return numUpdatedRows > 0n;
  }

  /** False if the user was no member. */
  async leave(regionId: number, sub: string): Promise<boolean> {
    const { numDeletedRows } = await this.db
      .deleteFrom("portico_memberships")
      .where("regionId", "=", regionId)
      .where("sub", "=", sub)
      .executeTakeFirstOrThrow();
    return numDeletedRows > 0n;
  }
}
