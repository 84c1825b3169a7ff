import { exportUsers } from "../../src/accounts/transfer/export.js";
import { importUsers } from "../../src/accounts/transfer/import.js";
import { operator, type TestServer } from "../support/server.js";

/** The report, with each remark as "line, column: text". */
export async function importFile({ core }: TestServer, file: string | Uint8Array, options = {}) {
  const report = await importUsers(core, operator, Buffer.from(file), options);
  const inWords = ({ line, column, message }) => `${[line, column].filter(Boolean).join(", ")}: ${message.en}`;
  return { ...report, problems: report.problems.map(inWords), notices: report.notices.map(inWords) };
}

export async function exportFile({ core }: TestServer, format: "csv" | "json", passwordHashes = true) {
  let text = "";
  for await (const piece of exportUsers(core, operator, { format, passwordHashes })) text += piece;
  return text;
}

export async function everyone(server: TestServer) {
  return JSON.parse(await exportFile(server, "json"));
}
