#!/usr/bin/env node
import type { Command } from "commander";
import { reportFailure } from "./failure.js";
import { createProgram } from "./program.js";

// `portico user list | head` closes the pipe early. The command goes on, so a server outlives its log's reader.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE") return;
    if (stream === process.stdout && !process.exitCode)
      process.stderr.write(`error: the output cannot be written (${error.message})\n`);
    process.exitCode = 1;
  });
}

let running: Command | undefined;
const program = createProgram().hook("preAction", (_program, command) => {
  running = command;
});

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = reportFailure(error, running);
}
