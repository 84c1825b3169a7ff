import { unprintable } from "./input.js";
import type { Settings } from "./settings.js";

type Log = (fields: Record<string, unknown>, message: string) => void;

/** The part of pino's interface that Portico uses, so a host can pass its own. */
export interface Logger {
  debug: Log;
  info: Log;
  warn: Log;
  error: Log;
}

const ignore: Log = () => {};
export const silentLogger: Logger = { debug: ignore, info: ignore, warn: ignore, error: ignore };

const everyUnprintable = new RegExp(unprintable, "gu");

/** Writes out what a terminal would obey. */
export function printable(text: string): string {
  return text.replace(everyUnprintable, (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

function readable(json: string): string {
  const { time, level, msg, err, ...fields } = JSON.parse(json);
  const details = Object.entries(fields).map(([name, value]) => `${name}=${JSON.stringify(value)}`);
  const text = printable([new Date(time).toLocaleTimeString("en-GB"), level.padEnd(5), msg, ...details].join(" "));
  const stack = typeof err?.stack === "string" ? err.stack.split("\n").map(printable) : [];
  return `${[text, ...stack].join("\n")}\n`;
}

const GATHER_MILLIS = 20;

/** Lines leave together, a moment later: a write for each request would cost more than its line. */
function batched(stream: NodeJS.WriteStream): { write(json: string): void } {
  let waiting = "";
  const flush = (): void => {
    // A reader that has stopped reading must not fill the server's memory.
    if (stream.writableLength < 4_000_000) stream.write(waiting);
    waiting = "";
  };
  return {
    write(json) {
      if (!waiting) setTimeout(flush, GATHER_MILLIS);
      waiting += stream.isTTY ? readable(json) : json;
    },
  };
}

/** JSON lines, or readable lines on a terminal. */
export async function createLogger(level: Settings["logLevel"], stream: NodeJS.WriteStream): Promise<Logger> {
  if (level === "silent") return silentLogger;
  const { pino } = await import("pino");
  // A database error's other properties can quote the row that it was about.
  const err = ({ name, message, stack }: Error): object => ({ name, message, stack });
  const logger: Logger = pino(
    { level, base: null, formatters: { level: (label) => ({ level: label }) }, serializers: { err } },
    batched(stream),
  );
  return logger;
}
