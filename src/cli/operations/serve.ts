import type { Command } from "commander";
import { SECOND } from "../../config/clock.js";
import { createLogger } from "../../config/logger.js";
import { startNode } from "../../operations/node.js";
import { print } from "../output.js";
import { loadSettings } from "../settings.js";

/** Before the 30 seconds after which Kubernetes kills the process. */
const STOP_DEADLINE = 25 * SECOND;

const firstParent = process.ppid;

/** By `npx portico`, or by a script that ends in this command. */
function startedByNpm(): boolean {
  return /^['"]?portico['"]?$|(portico|main\.js) serve$/.test(process.env.npm_lifecycle_script ?? "");
}

function reasonToStop(): Promise<string> {
  return new Promise((resolve) => {
    // The listeners stay: under npm, one Ctrl-C can arrive twice.
    process.on("SIGTERM", resolve).on("SIGINT", resolve);
    // npm passes SIGTERM to a shell, and Debian's then dies without passing it on.
    if (startedByNpm()) setInterval(() => process.ppid !== firstParent && resolve("npm ended"), 200).unref();
  });
}

export async function serve(command: Command): Promise<void> {
  const settings = loadSettings();
  const logger = await createLogger(settings.logLevel, process.stderr);
  // One forgotten promise is no reason to drop every other request.
  process.on("unhandledRejection", (err) => logger.error({ err }, "A background task failed"));
  const { stop, issuer, address, setupLink } = await startNode(settings, logger);
  const reason = reasonToStop();

  logger.info({ issuer, address }, "ready");
  // The link is a secret, so it goes to stdout and not into the log.
  print(command, { issuer, address, setupLink }, [
    `Portico is serving ${issuer} and listening on ${address}`,
    ...(setupLink ? ["", "Create the first administrator with this one-time link:", `  ${setupLink}`, ""] : []),
  ]);

  logger.info({ reason: await reason }, "stopping");
  setTimeout(() => process.exit(1), STOP_DEADLINE).unref();
  await stop();
  logger.info({}, "stopped");
}
