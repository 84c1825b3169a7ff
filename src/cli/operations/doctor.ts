import type { Command } from "commander";
import { loadEnvironment, settingsFromEnvironment, unknownVariables } from "../../config/environment.js";
import { ConfigurationError } from "../../config/errors.js";
import { parseSettings } from "../../config/settings.js";
import { examine } from "../../operations/doctor/examine.js";
import { type Finding, failure, warning } from "../../operations/doctor/finding.js";
import { print } from "../output.js";

async function gatherFindings(): Promise<Finding[]> {
  const findings: Finding[] = [];
  try {
    const environment = loadEnvironment();
    for (const name of unknownVariables(environment)) {
      findings.push({ check: "settings", ...warning(`${name} is not a setting of Portico and is ignored.`) });
    }
    findings.push(...(await examine(parseSettings(settingsFromEnvironment(environment)))));
  } catch (error) {
    if (!(error instanceof ConfigurationError)) throw error;
    for (const line of error.message.split("\n")) findings.push({ check: "settings", ...failure(line) });
  }
  return findings;
}

export async function doctor(command: Command): Promise<void> {
  const findings = await gatherFindings();
  const healthy = findings.every(({ status }) => status !== "failure");
  const lines = findings.map(({ check, status, message }) =>
    [status.padEnd(7), check.padEnd(8), message.replaceAll("\n", " ")].join("  "),
  );
  print(command, { healthy, findings }, lines);
  if (!healthy) process.exitCode = 1;
}
