import { Readable } from "node:stream";
import type { Child } from "hono/jsx";
import type { BuiltInAccounts } from "../../../accounts/built-in.js";
import { exportUsers } from "../../../accounts/transfer/export.js";
import { type ImportOptions, importUsers, LARGEST_IMPORT_BYTES } from "../../../accounts/transfer/import.js";
import { InputError } from "../../../config/errors.js";
import { required } from "../../../config/input.js";
import type { Core } from "../../../core.js";
import { Card, Notice } from "../../../web/components/content.js";
import { Checkbox, Field } from "../../../web/components/fields.js";
import { Actions, Button, Fold, Form, type FormState } from "../../../web/components/form.js";
import type { Page } from "../../../web/layout.js";
import { Streamed } from "../../../web/view.js";
import { sections, words } from "../frame.js";
import type { Routes } from "../routes.js";
import type { Visit } from "../visit.js";
import { Report } from "./import-report.js";
import { transferTexts } from "./transfer-texts.js";

const IMPORT = `${sections.users}/import`;
const EXPORT = `${sections.users}/export`;

const contentTypes = { csv: "text/csv; charset=utf-8", json: "application/json" };

function transferPage(visit: Visit, state: FormState = {}, outcome?: Child): Page {
  const t = visit.texts(transferTexts);
  const body = (
    <>
      {outcome}
      <Card title={t.import} lead={t.importLead}>
        <Form action={IMPORT} state={state} upload>
          <Field name="file" type="file" label={t.file} hint={t.fileHint} accept=".csv,.tsv,.txt,.json" required />
          <Checkbox name="createRegions" label={t.createRegions} />
          <Fold summary={t.more} open={Boolean(state.values?.encoding)}>
            <Field name="encoding" label={t.encoding} hint={t.encodingHint} look="mono" optional />
          </Fold>
          <Actions>
            <Button name="mode" value="dry-run" variant="secondary">
              {t.dryRun}
            </Button>
            <Button name="mode" value="import">
              {t.run}
            </Button>
          </Actions>
        </Form>
      </Card>
      <Card title={t.export} lead={t.exportLead}>
        <Form action={EXPORT}>
          <Checkbox name="passwordHashes" label={t.hashes} hint={t.hashesHint} />
          <Actions>
            {Object.keys(contentTypes).map((format) => (
              <Button name="format" value={format} variant="secondary">
                {t.download(format.toUpperCase())}
              </Button>
            ))}
          </Actions>
        </Form>
      </Card>
    </>
  );
  return { title: t.title, back: { to: sections.users, label: visit.texts(words).users }, body };
}

export function transferPages(routes: Routes, _: BuiltInAccounts, core: Core): void {
  /** The page's status has been sent by now, so a fault becomes part of the page. */
  async function outcomeOf(visit: Visit, file: File, options: ImportOptions): Promise<Child> {
    try {
      const bytes = new Uint8Array(await file.arrayBuffer());
      return <Report report={await importUsers(core, visit.actor, bytes, options)} />;
    } catch (err) {
      const mistake = err instanceof InputError ? err.problems[0]?.message : undefined;
      if (!mistake) core.logger.error({ err }, "An import failed");
      return <Notice tone="error">{mistake ? visit.texts(mistake) : visit.texts(transferTexts).broken}</Notice>;
    }
  }

  routes.get(IMPORT, (visit) => visit.show(transferPage(visit)));

  routes.upload(IMPORT, LARGEST_IMPORT_BYTES, (visit, form) => {
    const file = form.get("file");
    const encoding = form.get("encoding")?.toString().trim() || undefined;
    const values = { createRegions: form.has("createRegions"), encoding };
    if (!(file instanceof File) || file.name === "") {
      const state = { values, problems: [{ field: "file", message: required }] };
      return visit.show(transferPage(visit, state), state);
    }
    const label = visit.texts(transferTexts).progress;
    return visit.stream(transferPage(visit, { values }, <Streamed />), async (write) => {
      let shown = -1;
      // Each bar is an element of its own, and the style sheet shows only the newest: progress without JavaScript.
      const onProgress = ({ fraction }: { fraction: number }): void => {
        const percent = Math.floor(fraction * 100);
        if (percent > shown) write(<progress max={100} value={percent} aria-label={label} />);
        shown = Math.max(shown, percent);
      };
      write(await outcomeOf(visit, file, { ...values, dryRun: form.get("mode") !== "import", onProgress }));
    });
  });

  routes.post(EXPORT, (visit, form) => {
    const format = form.get("format") === "json" ? "json" : "csv";
    const options = { format, passwordHashes: form.has("passwordHashes"), byteOrderMark: format === "csv" } as const;
    const bytes = Readable.from(exportUsers(core, visit.actor, options), { objectMode: false });
    return visit.c.body(Readable.toWeb(bytes) as ReadableStream, 200, {
      "Content-Type": contentTypes[format],
      "Content-Disposition": `attachment; filename="users.${format}"`,
      "X-Content-Type-Options": "nosniff",
      "Cache-Control": "no-store",
    });
  });
}
