import { Command, Option } from "commander";
import { RELEASE } from "../runtime/package.js";
import {
  assignments,
  names,
  readValue,
  repeated,
  wholeNumber,
  withGraphFlags,
  withPluginFlags,
} from "./options.js";

type Action = (...args: never[]) => Promise<void>;

/** Declares the commands. Each one's code is loaded only when it is run. */
export function createProgram(): Command {
  const program = new Command("linkflow")
    .description("Simulates coded and cooperative radio links from JSON flowgraphs.")
    .version(RELEASE)
    .exitOverride()
    .addHelpText("after", "\nExample:\n  linkflow run nc-rscc-mimo --plot curve.svg");

  const command = (
    name: string,
    summary: string,
    example: string,
    load: () => Promise<{ default: Action }>,
  ): Command =>
    program
      .command(name)
      .description(summary)
      .showHelpAfterError(`See "linkflow ${name} --help".`)
      .addHelpText("after", `\nExample:\n  linkflow ${name} ${example}`)
      .action(async (...args) => (await load()).default(...(args as never[])));

  withGraphFlags(
    command(
      "run",
      "sweep a graph and print its error rates",
      "nc-rscc-mimo --variant m2 --set nr=3 --sweep snr=0:2:14 --plot m2.svg",
      () => import("./commands/run.js"),
    ),
  )
    .option("--sweep <name=values>", "sweep a variable over 0:2:10 or 0,2,4 (repeatable)", assignments(String))
    .option(
      "--errors <n>",
      "stop a point at this many frame errors, or inf (default: 100)",
      wholeNumber(1, true),
    )
    .option("--max-frames <n>", "stop a point at this many frames (default: 1e7)", wholeNumber(1))
    .option("--workers <n>", "threads; 0 runs in the main one (default: one for each core)", wholeNumber(0))
    .option("--batch-size <n>", "frames per emission; changes no count", wholeNumber(1))
    .option("--plot <file>", "draw the curves to an .svg or .png file");

  withGraphFlags(
    command(
      "check",
      "check a graph at every point of its sweep, and show its shapes",
      "rs-link --set k=9",
      () => import("./commands/check.js"),
    ),
  );

  withGraphFlags(
    command(
      "trace",
      "show a frame port by port, with its errors marked",
      "rs-link --set snr=12 --first-error",
      () => import("./commands/trace.js"),
    ),
  )
    .option("--frame <n>", "the frame to show, counting from 0 (default: 0)", wholeNumber(0))
    .option("--first-error", "show the first frame that the counter total finds wrong")
    .option("--max-frames <n>", "how many frames to search (default: 1e7)", wholeNumber(1))
    .option("--probe <block.port>", "show only this port, in full (repeatable)", repeated);

  withPluginFlags(
    command(
      "list",
      "list the shipped graphs and the types of block, part and resource",
      "--plugin my-blocks.ts",
      () => import("./commands/list.js"),
    ),
  );

  withPluginFlags(
    command(
      "describe",
      "describe a type of block, part or resource, or a graph",
      "fading-channel",
      () => import("./commands/describe.js"),
    ),
  ).argument("<type>", "a name from linkflow list, or a graph file");

  command(
    "new",
    "start a graph file as a copy of another",
    "mine.json --from dgc-gsm",
    () => import("./commands/new.js"),
  )
    .argument("<file>", "the file to make")
    .option("--from <graph>", "a shipped graph or a file (default: rs-link)");

  withGraphFlags(
    command(
      "draw",
      "draw a graph's blocks and wires",
      "dgc-gsm --open joint --out dgc-gsm.svg",
      () => import("./commands/draw.js"),
    ),
  )
    .addOption(
      new Option("--format <format>", "by default that of --out, or svg").choices(["svg", "mermaid", "dot"]),
    )
    .option("--out <file>", "write an .svg, .png, .mmd or .dot file, and not to stdout")
    .option("--open [a,b]", "show the inside of these parts, or of all", names);

  withGraphFlags(
    command(
      "design",
      "search for a pattern, coefficients, mappers or the critical SNR",
      "dgc-gsm --method exhaustive",
      () => import("./commands/design.js"),
    ),
  )
    .addOption(
      new Option("--method <method>", "see docs/design.md")
        .choices(["best", "exhaustive", "local", "random", "evaluate", "simulate", "critical-snr", "labeling"])
        .default("best"),
    )
    .option("--resource <name>", "which resource to design, where there are several")
    .option("--save <name>", "add the winner to the graph's file as a variant")
    .option(
      "--choice <a,b,...>",
      "for simulate: a choice to rank (repeatable)",
      (text, earlier: unknown[] = []) => [...earlier, readValue(`[${text}]`)],
    )
    .option("--errors <n>", "for simulate and critical-snr: frame errors at a point", wholeNumber(1))
    .option("--max-frames <n>", "and the most frames there", wholeNumber(1))
    .option("--workers <n>", "and the threads", wholeNumber(0));

  withGraphFlags(
    command(
      "theory",
      "print exact error rates, bounds and approximations",
      "rs-link --set fading=slow --plot theory.svg",
      () => import("./commands/theory.js"),
    ),
  )
    .option("--sweep <name=values>", "as for run", assignments(String))
    .option("--plot <file>", "draw the curves to an .svg or .png file");

  return program;
}
