#!/usr/bin/env node
import { CommanderError } from "commander";
import { InputError } from "../runtime/input-error.js";
import { messageOf } from "../runtime/text/phrases.js";
import { EXIT } from "./exit-status.js";
import { createProgram } from "./program.js";

// A reader such as `head` may close the pipe early, which is no fault.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") console.error(`cannot write the output: ${error.message}`);
  process.exit(error.code === "EPIPE" ? EXIT.done : EXIT.failed);
});

try {
  await createProgram().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.badInput;
  } else {
    console.error(process.env.LINKFLOW_DEBUG ? error : messageOf(error));
    process.exitCode = error instanceof InputError ? EXIT.badInput : EXIT.failed;
  }
}
