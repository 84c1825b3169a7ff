import { existsSync } from "node:fs";
import { messageOf } from "../../config/errors.js";
import type { Settings } from "../../config/settings.js";
import { KeyFiles } from "../../keys/key-files.js";
import type { Sealer } from "../../keys/sealer.js";
import { schemaVersion, storedSchemaVersion } from "../../store/migrate.js";
import { Store, sqlitePath, withDatabase } from "../../store/store.js";
import { checkKeysFit } from "../key-check.js";
import { type Finding, failure, type Verdict, warning } from "./finding.js";
import { checkDatabase, checkKeys, checkSettings } from "./local.js";
import { checkIssuer, checkProxy, checkSmtp, checkWaitingMail } from "./remote.js";

type Verdicts = Iterable<Verdict> | AsyncIterable<Verdict>;

const FIRST_START = 'The first "portico serve" creates';

class Examination {
  readonly findings: Finding[] = [];
  private sealer: Sealer | undefined;
  private waitingMail: Verdict[] = [];

  constructor(private readonly settings: Settings) {}

  async run(): Promise<void> {
    const { settings } = this;
    await this.note("settings", () => checkSettings(settings));
    await this.note("database", () => this.examineData());
    await this.note("issuer", async () => [await checkIssuer(settings)]);
    const { sealer } = this;
    if (sealer && this.findings.at(-1)?.status === "ok") {
      await this.note("proxy", async () => [await checkProxy(settings, sealer)]);
    }
    await this.note("mail", async () => [await checkSmtp(settings), ...this.waitingMail]);
  }

  /** A check that throws has failed, and the others still run. */
  private async note(check: Finding["check"], verdicts: () => Verdicts | Promise<Verdicts>): Promise<void> {
    try {
      for await (const verdict of await verdicts()) this.findings.push({ check, ...verdict });
    } catch (error) {
      this.findings.push({ check, ...failure(messageOf(error)) });
    }
  }

  private async examineData(): Promise<Verdict[]> {
    const { settings } = this;
    const path = sqlitePath(settings);
    if (!settings.databaseUrl && !existsSync(path)) return [warning(`${path} does not exist. ${FIRST_START} it.`)];
    await withDatabase(settings, async (sql) => {
      const store = new Store(sql);
      const version = await storedSchemaVersion(sql);
      await this.note("database", () => checkDatabase(settings, store, version));
      if (version < schemaVersion) return;
      await this.note("keys", () => this.examineKeys(store));
      this.waitingMail = await checkWaitingMail(store);
    });
    return [];
  }

  private async examineKeys(store: Store): Promise<Verdicts> {
    if (!(await store.meta.get("encryptionKeyCheck"))) return [warning(`There are no keys yet. ${FIRST_START} them.`)];
    const files = new KeyFiles(this.settings);
    this.sealer = await checkKeysFit(store.sql, files);
    return checkKeys(store, files);
  }
}

/** Looks at an installation from this node. It creates, migrates and mends nothing. */
export async function examine(settings: Settings): Promise<Finding[]> {
  const examination = new Examination(settings);
  await examination.run();
  return examination.findings;
}
