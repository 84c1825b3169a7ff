import { compiledOnce, Gateway } from "./sql.js";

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
}
