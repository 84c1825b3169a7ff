import { ConfigurationError } from "../config/errors.js";
import type { KeyFiles } from "../keys/key-files.js";
import { checkOf } from "../keys/open-keys.js";
import { Sealer } from "../keys/sealer.js";
import type { Sql } from "../store/sql.js";
import { Store } from "../store/store.js";

/** Throws unless these files open this database. It writes nothing, unlike a start. */
export async function checkKeysFit(sql: Sql, files: KeyFiles): Promise<Sealer> {
  files.readPair();
  const sealer = new Sealer(files.readEncryptionKey());
  if (checkOf(sealer) === (await new Store(sql).meta.get("encryptionKeyCheck"))) return sealer;
  throw new ConfigurationError(
    `${files.encryptionPath} is not the key that the database was sealed with. Use the keys/ that belong to it.`,
  );
}
