import { ConfigurationError } from "../config/errors.js";
import type { Parts } from "../parts.js";
import type { Store } from "../store/store.js";
import { generateRsaKey, KeyFiles, publicPem } from "./key-files.js";
import { generateEcKey, nextRow } from "./key-rows.js";
import { anyNodeServing } from "./presence.js";
import { Sealer } from "./sealer.js";

export function checkOf(sealer: Sealer): string {
  return sealer.mac("encryption key check", "");
}

async function firstStart({ store, registry, clock }: Parts, files: KeyFiles): Promise<void> {
  if (await store.meta.get("encryptionKeyCheck")) return;
  const generated = files.lacksPair() ? await generateRsaKey() : undefined;
  await registry.change(async (tx) => {
    if (await tx.meta.get("encryptionKeyCheck")) return;
    files.createMissing(generated);
    const sealer = new Sealer(files.readEncryptionKey());
    const { privateKey, publicKey } = files.readPair();
    if (publicPem(privateKey) !== publicPem(publicKey)) throw files.mismatch();
    const times = { createdAt: clock(), signsFrom: clock() };
    for (const key of [privateKey, generateEcKey()]) await tx.keys.insert(nextRow([], key, sealer, times));
    await tx.meta.set("encryptionKeyCheck", checkOf(sealer));
  });
}

/** Whether the files hold a pair that this database has never seen. */
export async function pairIsNew(store: Store, files: KeyFiles): Promise<boolean> {
  const { privateKey, publicKey } = files.readPair();
  const rows = await store.keys.all();
  const [known, knownPublic] = [privateKey, publicKey].map((key) =>
    rows.find((row) => row.publicKey === publicPem(key)),
  );
  // Two known keys are left by a crash while Portico wrote a rotated pair, and it writes them again.
  if (publicPem(privateKey) !== publicPem(publicKey) && !(known && knownPublic)) throw files.mismatch();
  if (known?.endedBy === "replacement") {
    throw new ConfigurationError(
      `${files.privatePath} holds key ${known.kid}, which was replaced. Copy keys/ from the other nodes, or make a new pair.`,
    );
  }
  return !known;
}

async function adoptNewPair(
  { store, registry, clock, activity }: Parts,
  files: KeyFiles,
  sealer: Sealer,
): Promise<void> {
  if (!(await pairIsNew(store, files))) return;
  await registry.change(async (tx) => {
    if (!(await pairIsNew(tx, files))) return;
    if (await anyNodeServing(tx, clock())) {
      throw new ConfigurationError(
        `${files.privatePath} differs from the key of the nodes that are running. Share one keys/ folder among them. ` +
          'To replace the pair, stop every node first, or use "portico keys rotate".',
      );
    }
    const rows = await tx.keys.all();
    for (const { kid, alg, endedBy } of rows) {
      if (alg === "RS256" && !endedBy) await tx.keys.update(kid, { endedBy: "replacement" });
    }
    const row = nextRow(rows, files.readPair().privateKey, sealer, { createdAt: clock(), signsFrom: clock() });
    await tx.keys.insert(row);
    const summary = `The key files were replaced: key ${row.kid} signs, and no earlier RSA key is trusted`;
    await activity.record({ category: "admin", action: "key.replaced", summary }, tx);
  });
}

/** Makes the key files and the database agree. Only a process that is about to serve adopts a replaced pair. */
export async function openKeys(parts: Parts, { serving }: { serving: boolean }): Promise<Sealer> {
  const files = new KeyFiles(parts.settings);
  await firstStart(parts, files);
  const sealer = new Sealer(files.readEncryptionKey());
  if (checkOf(sealer) !== (await parts.store.meta.get("encryptionKeyCheck"))) {
    throw new ConfigurationError(
      `${files.encryptionPath} is not the key that this database was sealed with. ` +
        "Restore it from a backup, or copy keys/ from a node that shares this database.",
    );
  }
  if (serving) await adoptNewPair(parts, files, sealer);
  return sealer;
}
