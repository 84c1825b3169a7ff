import { type ColumnDefinitionBuilder, type CreateTableBuilder, sql } from "kysely";
import type { Sql } from "../sql.js";

type Column = ColumnDefinitionBuilder;
type ColumnType = "text" | "text?" | "number" | "number?";

export async function createInitialSchema({ db, dialect }: Sql): Promise<void> {
  const sqlite = dialect === "sqlite";
  // Byte order on both databases, so that sorting, paging and prefix search agree.
  const types = { text: sqlite ? sql`text` : sql`text collate "C"`, number: sqlite ? sql`integer` : sql`bigint` };

  function withColumns(builder: CreateTableBuilder<string, string>, columns: Record<string, ColumnType>) {
    return Object.entries(columns).reduce(
      (table, [name, type]) =>
        table.addColumn(name, types[type.startsWith("text") ? "text" : "number"], (column: Column) =>
          type.endsWith("?") ? column : column.notNull(),
        ),
      builder,
    );
  }

  const parents = {
    client: ["clientId", "portico_clients", "identifier"],
    user: ["sub", "portico_users", "sub"],
    region: ["regionId", "portico_regions", "id"],
  } as const;

  async function table(
    name: string,
    key: string[],
    columns: Record<string, ColumnType>,
    belongsTo: (keyof typeof parents)[] = [],
  ): Promise<void> {
    let builder = withColumns(db.schema.createTable(`portico_${name}`), columns);
    builder = builder.addPrimaryKeyConstraint(`portico_${name}_key`, key);
    for (const parent of belongsTo) {
      const [column, parentTable, parentColumn] = parents[parent];
      builder = builder.addForeignKeyConstraint(
        `portico_${name}_${parent}`,
        [column],
        parentTable,
        [parentColumn],
        (c) => c.onDelete("cascade"),
      );
    }
    await (sqlite ? builder.modifyEnd(sql`without rowid`) : builder).execute();
  }

  async function index(name: string, columns: string[], { unique = false, sparse = false } = {}): Promise<void> {
    let builder = db.schema.createIndex(`portico_${name}_by_${columns[0]}`).on(`portico_${name}`).columns(columns);
    if (sparse) builder = builder.where(sql.ref(columns[0] ?? ""), "is not", null);
    await (unique ? builder.unique() : builder).execute();
  }

  await table("meta", ["name"], { name: "text", value: "text" });
  await table("clients", ["identifier"], {
    identifier: "text",
    settings: "text",
    secretHash: "text?",
    previousSecretHash: "text?",
    secretReplacedAt: "number?",
    previousSecretExpiresAt: "number?",
    createdAt: "number",
  });
  await table("scopes", ["name"], { name: "text", description: "text" });
  await table("keys", ["kid"], {
    kid: "text",
    alg: "text",
    publicKey: "text",
    sealedPrivateKey: "text",
    createdAt: "number",
    signsFrom: "number",
    trustedUntil: "number?",
    endedBy: "text?",
  });
  await table(
    "grants",
    ["id"],
    {
      id: "text",
      clientId: "text",
      sub: "text",
      sid: "text?",
      scope: "text",
      resources: "text",
      authTime: "number",
      amr: "text",
      generation: "number",
      createdAt: "number",
      rotatedAt: "number",
      expiresAt: "number",
      sweepAt: "number",
      revokedAt: "number?",
      revokedBecause: "text?",
    },
    ["client"],
  );
  await index("grants", ["sub", "clientId"]);
  await index("grants", ["sweepAt"]);
  await table("consents", ["sub", "clientId"], { sub: "text", clientId: "text", scope: "text", grantedAt: "number" }, [
    "client",
  ]);
  await table(
    "device_codes",
    ["deviceCodeHash"],
    {
      deviceCodeHash: "text",
      userCodeHash: "text",
      clientId: "text",
      scope: "text",
      resources: "text",
      decision: "text?",
      grantId: "text?",
      intervalSeconds: "number",
      polledAt: "number",
      expiresAt: "number",
    },
    ["client"],
  );
  await index("device_codes", ["userCodeHash"], { unique: true });
  await table("spent", ["id"], { id: "text", expiresAt: "number" });
  await table("counters", ["id"], { id: "text", count: "number", expiresAt: "number" });
  await table("rate_limits", ["id"], { id: "text", state: "text", expiresAt: "number" });
  await table("outbox", ["id"], {
    id: "text",
    kind: "text",
    sealedPayload: "text",
    attempts: "number",
    dueAt: "number",
    createdAt: "number",
    giveUpAt: "number",
  });
  await index("outbox", ["dueAt"]);

  const events = db.schema
    .createTable("portico_events")
    .addColumn("id", types.number, (column) => (sqlite ? column : column.generatedByDefaultAsIdentity()).primaryKey());
  await withColumns(events, {
    at: "number",
    category: "text",
    action: "text",
    actor: "text?",
    sub: "text?",
    clientId: "text?",
    address: "text?",
    reference: "text?",
    summary: "text",
    cause: "text?",
    mend: "text?",
  }).execute();
  await index("events", ["category", "id"]);
  await index("events", ["sub", "id"], { sparse: true });
  await index("events", ["reference"], { sparse: true });

  await table("subs", ["sub"], { sub: "text" });
  await table("users", ["sub"], {
    sub: "text",
    username: "text",
    email: "text?",
    emailVerified: "number",
    givenName: "text?",
    familyName: "text?",
    picture: "text?",
    locale: "text?",
    active: "number",
    admin: "number",
    passwordHash: "text?",
    passwordVersion: "number",
    createdAt: "number",
    usernameKey: "text",
    emailKey: "text?",
    nameKey: "text?",
    familyNameKey: "text?",
  });
  await index("users", ["usernameKey"], { unique: true });
  await index("users", ["emailKey"], { unique: true, sparse: true });
  await index("users", ["nameKey", "sub"], { sparse: true });
  await index("users", ["familyNameKey", "sub"], { sparse: true });
  await db.schema
    .createIndex("portico_users_admins")
    .on("portico_users")
    .column("admin")
    .where("admin", "=", 1)
    .execute();
  await table("regions", ["id"], { id: "number", name: "text" });
  await index("regions", ["name"], { unique: true });
  await table("memberships", ["sub", "regionId"], { sub: "text", regionId: "number", ambassador: "number" }, [
    "user",
    "region",
  ]);
  await index("memberships", ["regionId", "sub"]);
  await table(
    "sessions",
    ["sid"],
    {
      sid: "text",
      tokenHash: "text",
      sub: "text",
      authTime: "number",
      amr: "text",
      address: "text",
      userAgent: "text",
      createdAt: "number",
      expiresAt: "number",
    },
    ["user"],
  );
  await index("sessions", ["tokenHash"], { unique: true });
  await table(
    "links",
    ["tokenHash"],
    { tokenHash: "text", purpose: "text", sub: "text?", email: "text?", expiresAt: "number" },
    ["user"],
  );
  await table(
    "passkeys",
    ["credentialId"],
    {
      credentialId: "text",
      sub: "text",
      name: "text",
      userHandle: "text",
      publicKey: "text",
      counter: "number",
      transports: "text",
      createdAt: "number",
      usedAt: "number?",
    },
    ["user"],
  );
  await table("totp_seeds", ["sub"], { sub: "text", sealedSeed: "text", lastStep: "number", createdAt: "number" }, [
    "user",
  ]);
  await table("recovery_codes", ["sub", "codeHash"], { sub: "text", codeHash: "text" }, ["user"]);

  for (const name of ["sessions", "links", "passkeys"]) await index(name, ["sub"]);
  for (const name of ["device_codes", "spent", "counters", "rate_limits", "sessions", "links"]) {
    await index(name, ["expiresAt"]);
  }
}
