import { Command, Option } from "commander";
import { RELEASE } from "../runtime/package.js";
import { readValue } from "../runtime/text/read-value.js";
import {
  assignments,
  metricOption,
  names,
  pair,
  positiveNumber,
  repeated,
  sizeOption,
  wholeNumber,
  withGraphFlags,
  withMeasureFlags,
  withPluginFlags,
  withRunFlags,
  withStrictFlag,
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

  withRunFlags(
    withGraphFlags(
      command(
        "run",
        "sweep a graph and print its error rates",
        "dgc-gsm --versus naive --sweep snr=0:2:10 --out r.json --plot r.svg",
        () => import("./commands/run.js"),
      ),
    )
      .option(
        "--sweep <name=values>",
        "sweep a variable over 0:2:10 or 0,2,4 (repeatable)",
        assignments(String),
      )
      .option("--versus <a,b>", "add a curve for each variant or name=value; a+b applies two", names),
  );

  withRunFlags(
    withPluginFlags(
      command(
        "study",
        "run a study's curves, draw its figures and compare",
        "dgc-7.1-patterns --errors 300 --out r.json",
        () => import("./commands/study.js"),
      ),
    )
      .argument("<study>", "a study file, or the name of a shipped study")
      .option("--strict", "make warnings errors")
      .option(
        "--target <rate>",
        "the rate or mean to compare at, in place of the study's",
        positiveNumber(Infinity),
      )
      .option("--extrapolate", "continue curves that stop short of the target, and mark them")
      .option("--seed <n>", "the seed of all random numbers (default: 1)", wholeNumber(0)),
  );

  withGraphFlags(
    command(
      "ablate",
      "say what each link and stage is worth, in dB",
      "dgc-gsm --target 1e-4 --variants naive",
      () => import("./commands/ablate.js"),
    ),
  )
    .option("--target <rate>", "the rate or mean to compare at (default: 1e-4)", positiveNumber(Infinity))
    .option("--variants [a,b]", "try these variants too, or all of the graph's", names)
    .option("--versus <a,b>", "try these variants or name=value settings too; a+b applies two", names)
    .option("--axis <name>", "the variable that is the SNR in dB (default: snr)")
    .option("--counter <name>", "the counter to go by (default: total, or else the first)")
    .addOption(metricOption())
    .option("--errors <n>", "frame errors at each point (default: 300)", wholeNumber(1))
    .option("--precision <fraction>", "or its precision, such as 5%", positiveNumber(1))
    .option("--max-frames <n>", "the most frames there (default: 1e8)", wholeNumber(1))
    .option("--max-seconds <s>", "and the longest time", positiveNumber(Infinity))
    .option("--rare", "use importance sampling or annealing where that is cheaper")
    .option("--workers <n>", "threads; 0 runs in the main one (default: one for each core)", wholeNumber(0))
    .option("--plot <file>", "the bar chart, as .svg, .png or .pdf (default: <graph>-ablation.svg)")
    .addOption(sizeOption())
    .option("--out <file>", "save the points that the gains were read from");

  withGraphFlags(
    command(
      "why",
      "say which link loses the frames",
      "dgc-gsm --set snr=12 --set srSnr=3",
      () => import("./commands/why.js"),
    ),
  )
    .option("--errors <n>", "how many lost frames to look at (default: 200)", wholeNumber(1))
    .option("--max-frames <n>", "how many frames to search (default: 1e7)", wholeNumber(1))
    .option(
      "--counter <name>",
      "the counter that says which frames are lost (default: total, or else the first rate)",
    )
    .option("--rare", "find them by importance sampling or annealing");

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
    .option("--first-error", "show the first frame that the main counter finds wrong")
    .option("--frames <a:b>", "the frames from a to b, both included", pair(":", "10:20"))
    .option("--failed", "only frames that the main counter finds wrong")
    .option("--flag <block.port>", "only frames with this flag raised (repeatable)", repeated)
    .option("--rare", "replay the frames of a run with --rare, and show their weights")
    .option("--no-rare", "replay plain frames, whatever the graph says")
    .option("--counter <name>", "the counter that says which frames failed, and that --rare goes by")
    .option("--limit <n>", "at most this many frames", wholeNumber(1))
    .option("--plot <file>", "draw the probed signal's constellation to an .svg, .png or .pdf file")
    .option("--dump <folder>", "write each port as .npy, and complex ones as SigMF too")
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
    .option("--out <file>", "write an .svg, .png, .pdf, .mmd or .dot file, and not to stdout")
    .option("--open [a,b]", "show the inside of these parts, or of all", names)
    .addOption(
      new Option("--network", "draw the stations and radio links, and not the blocks").conflicts("open"),
    );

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
    .option("--plot <file>", "draw the curves to an .svg, .png or .pdf file");

  const onResults = (...args: Parameters<typeof command>): Command =>
    withMeasureFlags(
      withStrictFlag(command(...args)).argument("<results...>", "files from --out, or curves in .csv files"),
    )
      .option("--x-column <name>", "in a .csv file: the column of SNRs, by heading or by number from 1")
      .option("--y-columns <a,b>", "and the columns of error rates", names)
      .option("--curve-columns <a,b>", "and the columns that say which curve a row is on", names);

  withPluginFlags(
    onResults("plot", "draw results", "r.json paper.csv --out figure.png", () => import("./commands/plot.js")),
  )
    .option("--out <file>", "an .svg, .png or .pdf file (default: plot.svg)")
    .option("--title <text>", "the title")
    .addOption(sizeOption())
    .option("--theory", "draw theory with the curves");

  onResults(
    "compare",
    "give gains in dB, diversity slopes and paired counts",
    "r.json --target 1e-4",
    () => import("./commands/compare.js"),
  )
    .option(
      "--target <rate>",
      "the rate or mean to compare at (default: the lowest decade that all reach)",
      positiveNumber(Infinity),
    )
    .option("--baseline <curve>", "the curve to compare with (default: the first)")
    .option("--extrapolate", "continue curves that stop short of the target, and mark them")
    .option("--json", "print JSON on stdout");

  onResults(
    "export",
    "write results as CSV or pgfplots",
    "r.json --out figure.tex",
    () => import("./commands/export.js"),
  )
    .addOption(new Option("--format <format>", "by default that of --out, or csv").choices(["csv", "pgfplots"]))
    .option("--out <file>", "write a .csv or .tex file, and not to stdout");

  withPluginFlags(
    command(
      "merge",
      "add up the results of shards",
      "shard-*.json --out all.json",
      () => import("./commands/merge.js"),
    ),
  )
    .argument("<results...>", "files from --out")
    .option("--strict", "make warnings errors")
    .option("--out <file>", "the merged results");

  withGraphFlags(
    command(
      "edit",
      "wire, run and step through a graph in a browser",
      "mine.json",
      () => import("./commands/edit.js"),
    ),
  ).option(
    "--port <n>",
    "the port on 127.0.0.1 (default: the same one for each file, if it is free)",
    wholeNumber(0),
  );

  command(
    "worker",
    "run the chunks that runs put on a queue",
    "--queue redis://127.0.0.1:6379",
    () => import("./commands/worker.js"),
  )
    .requiredOption("--queue <url>", "the Redis that the runs use")
    .option("--workers <n>", "threads (default: one for each core)", wholeNumber(1))
    .option("--plugin <file>", "load block types from a .js or .ts file (repeatable)", repeated);

  return program;
}
