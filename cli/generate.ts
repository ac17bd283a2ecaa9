// Writes what is derived from the definitions: the schema for editors, and with --docs the reference page.
import { writeFileSync } from "node:fs";
import { allDescriptions } from "../analysis/descriptions.js";
import { loadCatalog } from "../analysis/load-graph.js";
import { editorSchema } from "../runtime/graph/editor-schema.js";
import { packagePath } from "../runtime/package.js";
import { referencePage } from "./format/reference-page.js";

const catalog = await loadCatalog();
writeFileSync(packagePath("dist/graph.schema.json"), JSON.stringify(editorSchema(catalog)));
if (process.argv.includes("--docs"))
  writeFileSync(packagePath("docs/reference.md"), referencePage(allDescriptions(catalog)));
