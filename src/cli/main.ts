#!/usr/bin/env node
import { runProgram } from "./program.js";

// `portico user list | head` closes the pipe early. The command goes on, so a server outlives its log's reader.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE") return;
    if (stream === process.stdout && !process.exitCode)
      process.stderr.write(`error: the output cannot be written (${error.message})\n`);
    process.exitCode = 1;
  });
}

await runProgram(process.argv.slice(2));
