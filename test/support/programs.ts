import { accessSync, constants } from "node:fs";
import { delimiter, join } from "node:path";

function isExecutable(path) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** The path of the first of these programs on PATH. Without one the test is skipped, but under CI it fails. */
export function needProgram(context, ...names) {
  const path = names
    .flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)))
    .find(isExecutable);
  const why = `${names[0]} is not installed`;
  if (!path && process.env.CI) throw new Error(why);
  if (!path) {
    console.warn(`Skipped "${context.task.name}": ${why}.`);
    context.skip(why);
  }
  return path;
}
