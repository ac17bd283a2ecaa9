import { criticalSnr, design, loadGraph, theory } from "linkflow";
import { lastValueFrom } from "rxjs";
import { decibels, figuresOf, listed } from "./studies.js";

const HEADING = ["Section", "What", "The paper", "Ours"];

async function designed(name, variants, method, set = {}) {
  return (await lastValueFrom(design(await loadGraph(name, { variants, set }), { method }))).result().best;
}
const distanceOf = async (name, variants, set) =>
  (await designed(name, variants, "evaluate", set)).minDistance.lower;
const each = (items, read) => listed(items.map(read));
const eachAwaited = async (items, read) => listed(await Promise.all(items.map(read)));

async function networkCoded() {
  const [coefficients, channels, link, helper, antennas] = await inTurn("nc", [
    "5.1-coefficients",
    "5.2-channels",
    "5.3-source-link",
    "5.4-relay-gain",
    "5.5-antennas",
  ]);
  const fading = (title, target) =>
    each(["slow", "fast"], (label) => channels(title).gain("awgn", label, target));
  const byAntennas = (title, snr) => each(antennas(title).labels, (label) => antennas(title).ber(label, snr));
  const links = ["m1, Nr = 4", "m2, Nr = 5", "m3, Nr = 6"].map(link);
  const overHelpers = (title, target) =>
    each(["+1 dB", "+0 dB"], (label) => helper(title).gain("+2 dB", label, target));
  return [
    [
      "5.1",
      "m1: distance with optimised and random coefficients",
      "20 and 15",
      await eachAwaited([{}, { coefficients: "random" }], (set) => distanceOf("nc-rscc-mimo", [], set)),
    ],
    [
      "5.1",
      "m1: gain of ONCCCS and LC-ONCCCS over random, at 4e-5",
      "2 and 1.75",
      each(["ONCCCS", "LC-ONCCCS"], (label) => coefficients("m1").gain(label, "random")),
    ],
    [
      "5.1",
      "m2 and m3: that of LC-ONCCCS",
      "notable",
      each(["m2", "m3"], (title) => coefficients(title).gain("LC-ONCCCS", "random")),
    ],
    ["5.2", "m1, Nr = 6: gain of AWGN over slow and fast fading, at 1e-5", "4.9 and 1.4", fading("m1, Nr = 6")],
    ["5.2", "the same in m2", "5.8 and 1.25", fading("m2, Nr = 6")],
    ["5.2", "the same in m3, at 1e-4", "4.9 and 1.2", fading("m3, Nr = 6")],
    ["5.2", "the same in m1 with Nr = 4, at 1e-5", "", fading("m1, Nr = 4")],
    [
      "5.3",
      "m1, m2, m3: BER at the top SNR with 17, 19 and 23 dB between the sources",
      "reaches 2.9e-6, 1e-5 and 1e-5, at a cost of 0.2 dB",
      each(links, (own) => own.last(own.labels[1])),
    ],
    ["5.3", "the same with 14, 16 and 20 dB", "floors", each(links, (own) => own.last(own.labels[2]))],
    ["5.4", "Nr = 4: gain of +2 dB on S2's link over +1 and +0, at 7e-4", "1 and 1.5", overHelpers("Nr = 4")],
    ["5.4", "the same with Nr = 6, at 4e-6", "0.75 and 1.1", overHelpers("Nr = 6")],
    [
      "5.5",
      "m2, slow, 14 dB: BER with Nr = 3 to 6",
      "1.4e-3, 2.8e-4, 5.3e-5 and 2e-6",
      byAntennas("slow fading", 14),
    ],
    ["5.5", "the same, fast, 9 dB", "3.6e-3, 2.1e-4, 2.5e-5 and 1e-6", byAntennas("fast fading", 9)],
  ];
}

async function generalisedReedSolomon() {
  const [patterns, cooperation, antennas, sm, single, estimation, rates] = await inTurn("dgrsc", [
    "5.1-patterns",
    "5.2-cooperation",
    "5.3-antennas",
    "5.5-sm",
    "5.6-one-antenna",
    "5.7-estimation",
    "5.8-rates",
  ]);
  const distances = (variants) =>
    eachAwaited(
      [
        [1, 3, 5],
        [1, 2, 5],
        [1, 3, 4],
      ],
      (positions) => distanceOf("dgrsc-gsm", variants, { positions }),
    );
  const overRandom = (title) => each(["OISS", "LC-OISS"], (label) => patterns(title).gain(label, "random"));
  const overOne = (title) =>
    each(["GSM", "GSM at equal power"], (label) => single(title).gain(label, "one antenna"));
  const pilots = (title) => each(["32 pilots", "4 pilots"], (label) => estimation(title).gain("known", label));
  const operations = async (variants) => {
    const { detection, decoding } = theory(await loadGraph("dgrsc-gsm", { variants }), {
      sweep: { snr: "0" },
    }).operations;
    return `${detection.toLocaleString("en")} + ${decoding.toLocaleString("en")}`;
  };
  const bpsk = rates("BPSK");
  return [
    ["5.1", "case1: distances of the patterns 1 3 5, 1 2 5 and 1 3 4", "10, 10 and 8", await distances([])],
    ["5.1", "the same with `zero-point`", "", await distances(["zero-point"])],
    ["5.1", "case1: gain of OISS and LC-OISS over random, at 1e-5", "2.48 and 2.3", overRandom("case1")],
    ["5.1", "the same with `zero-point,nearest`", "", overRandom("case1 on other points, nearest word")],
    [
      "5.2",
      "case1: gain of cooperation, at 1.7e-6",
      "2.6",
      cooperation("case1").gain("ideal", "non-cooperative"),
    ],
    ["5.2", "the same with `nearest`", "", cooperation("case1, nearest word").gain("ideal", "non-cooperative")],
    ["5.2", "case1: cost of 9 dB to the relay, at 1.7e-6", "small", cooperation("case1").gain("ideal", "9 dB")],
    [
      "5.2",
      "case1 to case3: BER at the top SNR with 4 dB to the relay",
      "floors",
      each(["case1", "case2", "case3"], (title) => cooperation(title).last("4 dB")),
    ],
    [
      "5.3",
      "case3: gain of Nr = 4, 5 and 6 over 3, at 1e-5",
      "significant",
      each(antennas().labels.slice(1), (label) => antennas().gain(label, "Nr = 3")),
    ],
    [
      "5.5",
      "case3: gain of GSM over SM with Nr = 4 and 6, at 1e-5",
      "close",
      each(["Nr = 4", "Nr = 6"], (title) => sm(title).gain("GSM, Nt = 7", "SM, Nt = 16")),
    ],
    [
      "5.5",
      "their operations, for detection + decoding",
      "31,248 and 30,744 in all",
      await eachAwaited([["case3"], ["case3", "sm"]], operations),
    ],
    ["5.6", "case1, Nr = 6: gain over one antenna at 1e-5, then at equal power", "7", overOne("case1, Nr = 6")],
    ["5.6", "the same with Nr = 4", "", overOne("case1, Nr = 4")],
    ["5.6", "the same in case2 with Nr = 6, at 1e-3", "6.9", overOne("case2, Nr = 6")],
    [
      "5.7",
      "case1, Nr = 6: cost of estimating H from 32 and 4 pilots, at 1e-6",
      "0.3",
      pilots("case1, Nr = 6"),
    ],
    ["5.7", "the same with Nr = 4", "", pilots("case1, Nr = 4")],
    [
      "5.8",
      "BPSK, slow: gain of the rates 5/24 and 8/24 over 11/24, at 1e-5",
      "significant",
      each(["5/24", "8/24"], (rate) => bpsk.gain(`${rate}, slow`, "11/24, slow")),
    ],
    [
      "5.8",
      "gain of fast fading over slow, at the three rates",
      "fast is better",
      each(["5/24", "8/24", "11/24"], (rate) => bpsk.gain(`${rate}, fast`, `${rate}, slow`)),
    ],
  ];
}

async function goppa() {
  const [patterns, antennas, cooperation, sm] = await inTurn("dgc", [
    "7.1-patterns",
    "7.2-antennas",
    "7.3-cooperation",
    "7.5-sm",
  ]);
  const overFewer = (title) => each([3, 4, 5], (nr) => antennas(title).gain("Nr = 6", `Nr = ${nr}`));
  return [
    [
      "7.1",
      "code1: the best pattern",
      "1 3 5 6",
      (await designed("dgc-gsm", [], "exhaustive")).choice.join(" "),
    ],
    [
      "7.1",
      "its distance, and that of 1 4 5 6",
      "7 and 6",
      await eachAwaited([[], ["locally-optimised"]], (variants) => distanceOf("dgc-gsm", variants)),
    ],
    [
      "7.1",
      "their gains over a random one, at 3.6e-5",
      "2 and 1.8",
      each(["optimal", "locally optimised"], (label) => patterns("code1").gain(label, "random")),
    ],
    [
      "7.2",
      "code1, Nr = 6: SNR for 4e-5, and with Nt = 7 for 1.6e-4",
      "10 and 10",
      listed([antennas("code1").snr("Nr = 6", 4e-5), antennas("code1").snr("Nr = 6, Nt = 7", 1.6e-4)]),
    ],
    ["7.2", "code1: gain of Nr = 6 over 3, 4 and 5, at 1.5e-3", "6, 3 and 1.1", overFewer("code1")],
    ["7.2", "the same in code2", "6, 3.2 and 1", overFewer("code2")],
    [
      "7.3",
      "code1: cost of 12 and 8 dB to the relay, at 1e-4",
      "small, and large",
      each(["12 dB", "8 dB"], (label) => cooperation("code1").gain("ideal", label)),
    ],
    [
      "7.3",
      "code2, Nr = 6: gain of cooperation, at 1e-4",
      "0.8",
      cooperation("code2, Nr = 6").gain("cooperative", "non-cooperative"),
    ],
    [
      "7.5",
      "code1: gain of GSM over SM with Nr = 4, 6 and 8, at 1e-5",
      "close",
      each([4, 6, 8], (nr) => sm("code1").gain(`GSM, Nr = ${nr}`, `SM, Nr = ${nr}`)),
    ],
  ];
}

async function labelingDiversity() {
  const [patterns, subsets, decoders, cooperation] = await inTurn("drscc", [
    "7.1-patterns",
    "7.2-subsets",
    "7.3-decoders",
    "7.4-cooperation",
  ]);
  const deltas = [];
  for (const [scenario, errors] of [
    ["qam16", 5000],
    ["qam64", 1000],
  ]) {
    const { delta, interval } = (
      await lastValueFrom(criticalSnr(await loadGraph("drscc-ld", { variants: [scenario] }), { errors }))
    ).result();
    deltas.push(decibels({ value: delta, interval }));
  }
  const ofCsa = (title) => each(["naive", "smart"], (label) => decoders(title).gain("csa", label));
  const qam16 = cooperation("qam16");
  return [
    [
      "7.1",
      "qam16: gain of the optimal pattern over random, at 2.1e-5",
      "1.3",
      patterns("qam16").gain("optimal", "random"),
    ],
    [
      "7.1",
      "qam64: that of the sub-optimal one, at 8.6e-6",
      "0.6",
      patterns("qam64").gain("sub-optimal", "random 1"),
    ],
    [
      "7.2",
      "qam16: cost of L = 4, 8, 10 and 12, at 5.8e-6",
      "2.4 to 2.7 up to L = 8, then 0.1 to 0.3",
      each([4, 8, 10, 12], (size) => subsets("qam16").gain("L = 16", `L = ${size}`)),
    ],
    [
      "7.2",
      "qam64: gain of L = 48 over 32 and 16, at 4.8e-5",
      "0.5 to 1.7",
      each([32, 16], (size) => subsets("qam64").gain("L = 48", `L = ${size}`)),
    ],
    ["7.3", "δ in qam16 and qam64", "6.2 and 9.6", listed(deltas)],
    ["7.3", "qam16: gain of csa over naive and smart, at 1.7e-6", "0.8 and 0.3", ofCsa("qam16")],
    ["7.3", "the same in qam64, at 2.7e-5", "1.1 and 0.5", ofCsa("qam64")],
    ["7.4", "qam16: gain over a plain RS link, at 7.1e-5", "over 7", qam16.gain("ideal", "plain RS(15,13)")],
    ["7.4", "the same in qam64", "over 7", cooperation("qam64").gain("ideal", "plain RS(63,57)")],
    [
      "7.4",
      "qam16: gain over `non-cooperative` and no relay, both with labeling diversity",
      "",
      each(["non-cooperative", "no relay"], (label) => qam16.gain("ideal", label)),
    ],
    [
      "7.4",
      "qam16: cost of 6 dB to the relay at 7.1e-5, and of 26 dB at 2.2e-5",
      "2.1 and 0.9",
      listed([qam16.gain("ideal", "6 dB"), qam16.gain("ideal", "26 dB", 2.2e-5)]),
    ],
  ];
}

async function inTurn(paper, sections) {
  const studies = [];
  for (const section of sections) studies.push(await figuresOf(`${paper}-${section}`));
  return studies;
}

export async function papers() {
  return {
    nc: [HEADING, ...(await networkCoded())],
    dgrsc: [HEADING, ...(await generalisedReedSolomon())],
    dgc: [HEADING, ...(await goppa())],
    drscc: [HEADING, ...(await labelingDiversity())],
  };
}
