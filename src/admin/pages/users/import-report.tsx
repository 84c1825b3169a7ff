import { type ImportReport, type Remark, summaryOf } from "../../../accounts/transfer/report.js";
import { Card, type Column, Notice, Table } from "../../../web/components/content.js";
import { type Html, usePage, useTexts } from "../../../web/components/context.js";
import { transferTexts } from "./transfer-texts.js";

const MOST_SHOWN = 1000;

function Remarks({ title, remarks }: { title: string; remarks: readonly Remark[] }): Html | null {
  const page = usePage();
  const t = page.texts(transferTexts);
  if (remarks.length === 0) return null;
  const columns: Column<Remark>[] = [
    { title: t.line, cell: ({ line }) => line },
    { title: t.column, cell: ({ column }) => column },
    { title: t.remark, cell: ({ message }) => page.texts(message) },
  ];
  return (
    <Card title={title}>
      <Table caption={title} columns={columns} rows={remarks.slice(0, MOST_SHOWN)} />
      {remarks.length > MOST_SHOWN && <p class="muted">{t.andMore(remarks.length - MOST_SHOWN)}</p>}
    </Card>
  );
}

export function Report({ report }: { report: ImportReport }): Html {
  const t = useTexts(transferTexts);
  const regions = report.newRegions.slice(0, MOST_SHOWN).map(({ id, name }) => `${name} (${id})`);
  return (
    <>
      <Notice tone={report.outcome === "refused" ? "error" : "success"}>
        <p>{useTexts(summaryOf(report))}</p>
        {report.outcome !== "refused" && regions.length > 0 && <p>{`${t.newRegions}: ${regions.join(", ")}`}</p>}
        {report.outcome === "dry-run" && <p>{t.again}</p>}
      </Notice>
      <Remarks title={t.problems} remarks={report.problems} />
      <Remarks title={t.notices} remarks={report.notices} />
    </>
  );
}
