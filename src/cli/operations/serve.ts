import type { Command } from "commander";
import { SECOND } from "../../config/clock.js";
import { createLogger } from "../../config/logger.js";
import { startNode } from "../../operations/node.js";
import { print } from "../output.js";
import { loadSettings } from "../settings.js";

/** Before the 30 seconds after which Kubernetes kills the process. */
const STOP_DEADLINE = 25 * SECOND;

/** The listeners stay: under `npm start`, one Ctrl-C arrives twice. */
function stopSignal(): Promise<NodeJS.Signals> {
  return new Promise((resolve) => {
    process.on("SIGTERM", resolve).on("SIGINT", resolve);
  });
}

export async function serve(command: Command): Promise<void> {
  const settings = loadSettings();
  const logger = await createLogger(settings.logLevel, process.stderr);
  // One forgotten promise is no reason to drop every other request.
  process.on("unhandledRejection", (err) => logger.error({ err }, "A background task failed"));
  const { stop, issuer, address, setupLink } = await startNode(settings, logger);
  const signal = stopSignal();

  logger.info({ issuer, address }, "ready");
  // The link is a secret, so it goes to stdout and not into the log.
  print(command, { issuer, address, setupLink }, [
    `Portico is serving ${issuer} and listening on ${address}`,
    ...(setupLink ? ["", "Create the first administrator with this one-time link:", `  ${setupLink}`, ""] : []),
  ]);

  logger.info({ signal: await signal }, "stopping");
  setTimeout(() => process.exit(1), STOP_DEADLINE).unref();
  await stop();
  logger.info({}, "stopped");
}
