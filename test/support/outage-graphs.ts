// Seeded random graphs whose outage is known exactly. The formulas share no code with the product.
import { bpskOnBranches } from "./closed-forms.js";

const factorial = (k) => (k > 0 ? k * factorial(k - 1) : 1);
const gammaDensity = (n, x) => (x ** (n - 1) * Math.exp(-x)) / factorial(n - 1);

/** The chance that a sum of n unit exponentials is under x. A series of positive terms keeps its digits where that is tiny. */
function gammaBelow(n, x) {
  if (x <= 0 || n === 0) return Number(x > 0);
  if (x > 60) return 1;
  let total = 0;
  for (let k = n, term = x ** n / factorial(n); term > 1e-14 * total; term *= x / ++k) total += term;
  return total * Math.exp(-x);
}

function simpson(f, from, to, steps = 48) {
  const width = (to - from) / steps;
  let total = f(from) + f(to);
  for (let i = 1; i < steps; i++) total += (i % 2 ? 4 : 2) * f(from + i * width);
  return (total * width) / 3;
}

/** E[f(X)] for a sum X of n unit exponentials, on a log scale. */
const overGamma = (n, f) =>
  simpson((z) => Math.exp(z) * gammaDensity(n, Math.exp(z)) * f(Math.exp(z)), -22, 4.5, 200);

/** The x at which a rising function reaches a chance. */
function solve(chanceAt, chance) {
  let [low, high] = [-40, 12];
  for (let i = 0; i < 30; i++) {
    const middle = (low + high) / 2;
    if (chanceAt(Math.exp(middle)) < chance) low = middle;
    else high = middle;
  }
  return Number(Math.exp(low).toPrecision(4));
}

const either = (chances) => -Math.expm1(chances.reduce((total, chance) => total + Math.log1p(-chance), 0));

/** Each method adds blocks. A gain is `{ port, below }`, with its distribution function, and a failure is `{ port, chance }`. */
class Builder {
  blocks = {};
  resources = {};
  wires = [];

  constructor(seed) {
    this.state = BigInt(seed);
  }

  /** SplitMix64 */
  uniform() {
    this.state = BigInt.asUintN(64, this.state + 0x9e3779b97f4a7c15n);
    let z = this.state;
    z = BigInt.asUintN(64, (z ^ (z >> 30n)) * 0xbf58476d1ce4e5b9n);
    z = BigInt.asUintN(64, (z ^ (z >> 27n)) * 0x94d049bb133111ebn);
    return Number((z ^ (z >> 31n)) >> 11n) / 2 ** 53;
  }

  oneOf = (...items) => items[Math.floor(this.uniform() * items.length)];
  meanGain = () => Number((10 ** (this.uniform() * 1.4 - 0.7)).toPrecision(2));

  /** Wires each port to the input of that name. */
  add(type, settings = {}, inputs = {}) {
    const id = `${type.split("-")[0]}${Object.keys(this.blocks).length}`;
    this.blocks[id] = { type, ...settings };
    for (const [input, port] of Object.entries(inputs)) this.wires.push(`${port} -> ${id}.${input}`);
    return id;
  }

  formula = (value, inputs) => this.add("formula", { value, inputs: Object.keys(inputs) }, inputs);
  numbered = (type, ports, settings = {}) =>
    this.add(type, settings, Object.fromEntries(ports.map((port, i) => [`in${i + 1}`, port])));

  modem(settings) {
    const name = `modem${Object.keys(this.resources).length}`;
    this.resources[name] = settings;
    return `@${name}`;
  }

  link() {
    const [antennas, meanGain] = [this.oneOf(1, 1, 1, 2, 2, 3, 4), this.meanGain()];
    const port = this.add("gain-meter", {}, { in: this.add("fade", { antennas, meanGain }) });
    return {
      port,
      below: (x) => gammaBelow(antennas, x / meanGain),
      density: (x) => gammaDensity(antennas, x / meanGain) / meanGain,
    };
  }

  /** Hops in series, the best of some paths, or a direct link combined with a path. */
  network(depth) {
    const kind = depth === 0 ? "link" : this.oneOf("series", "series", "selection", "selection", "combining");
    if (kind === "link") return this.link();
    if (kind === "combining") {
      const [direct, path] = [this.link(), this.network(depth - 1)];
      return {
        port: this.numbered("sum", [direct.port, path.port]),
        below: (x) => simpson((y) => direct.density(y) * path.below(x - y), 0, x),
      };
    }
    const parts = Array.from({ length: this.oneOf(2, 2, 3) }, () =>
      this.network(depth - this.oneOf(1, 1, depth)),
    );
    const port = this.numbered(
      kind === "series" ? "least" : "largest",
      parts.map((part) => part.port),
    );
    const chancesAt = (x) => parts.map((part) => part.below(x));
    return {
      port,
      below: (x) => (kind === "series" ? either(chancesAt(x)) : chancesAt(x).reduce((a, b) => a * b)),
    };
  }

  failsBelow({ port, below }, chance) {
    const threshold = solve(below, chance);
    return { port: this.formula(`x < ${threshold}`, { x: port }), chance: below(threshold) };
  }

  /** A network that stands alone may be deeper. */
  relays(chance, isAlone) {
    return this.failsBelow(this.network(this.oneOf(1, 2) + Number(isAlone)), chance);
  }

  /** S/(I + N), where S is a network's gain. */
  interferer(chance) {
    const [signal, antennas, noise] = [
      this.network(this.oneOf(0, 1)),
      this.oneOf(1, 2),
      this.oneOf(0.01, 0.3, 3),
    ];
    const other = this.add("gain-meter", {}, { in: this.add("fade", { antennas }) });
    const port = this.formula(`s / (i + ${noise})`, { s: signal.port, i: other });
    return this.failsBelow(
      { port, below: (x) => overGamma(antennas, (i) => signal.below(x * (i + noise))) },
      chance,
    );
  }

  /** A fade that does harm by being strong. */
  eavesdropper(chance) {
    const antennas = this.oneOf(1, 2);
    const above = (x) => Math.exp(-x) * (antennas === 1 ? 1 : 1 + x);
    const threshold = solve((x) => -above(x), -chance);
    const gain = this.add("gain-meter", {}, { in: this.add("fade", { antennas }) });
    return { port: this.formula(`x > ${threshold}`, { x: gain }), chance: above(threshold) };
  }

  /** The mean of |h1 − h2|² over the antennas. */
  cancellingFades(chance) {
    const [antennas, gains] = [this.oneOf(1, 1, 2), [this.meanGain(), this.meanGain()]];
    const [one, other] = gains.map((meanGain) => this.add("fade", { antennas, meanGain }));
    const port = this.add("squared-error-meter", {}, { in: one, reference: other });
    return this.failsBelow(
      { port, below: (x) => gammaBelow(antennas, (x * antennas) / (gains[0] + gains[1])) },
      chance,
    );
  }

  /** One bit of K QPSK streams at N antennas, which has N − K + 1 branches after zero forcing. */
  zeroForcing(chance) {
    const streams = this.oneOf(2, 2, 3);
    const antennas = streams + this.oneOf(1, 1, 2);
    const berAt = (noise) => bpskOnBranches(antennas - streams + 1, 1 / noise / 2);
    const snr = Number((-10 * Math.log10(solve(berAt, chance))).toFixed(2));
    const modem = this.modem({ type: "spatial-multiplexing", antennas: streams, order: 4 });
    const sent = this.add("bit-source", { bits: 2 * streams });
    const signal = this.add("mapper", { modem }, { in: sent });
    const heard = this.add("fading-channel", { fading: "slow", antennas, snr }, { in: signal });
    const detected = this.add("linear-detector", { modem, method: "zf" }, { in: heard });
    const [first, got] = [sent, detected].map(
      (word) => `${this.add("split", { lengths: [1, 2 * streams - 1] }, { in: word })}.out1`,
    );
    const errors = this.add("error-counter", {}, { sent: first, received: got });
    return { port: `${this.add("error-meter", {}, { in: errors })}.wrong`, chance: berAt(10 ** (-snr / 10)) };
  }

  /** With one interferer, the MMSE filter's SINR is s·(Gamma(N − 1) + Gamma(1)/(1 + i·Gamma(N))). */
  mmseFilter(chance) {
    const [antennas, snr, weaker] = [this.oneOf(2, 2, 3), this.oneOf(20, 30, 40), this.oneOf(0, 10, 20)];
    const [s, i] = [10 ** (snr / 10), 10 ** ((snr - weaker) / 10)];
    const modem = this.modem({ type: "qam", order: 2 });
    const senders = [1, 2].map(() =>
      this.add("mapper", { modem }, { in: this.add("bit-source", { bits: 1 }) }),
    );
    const air = this.numbered("superpose", senders, { gains: [0, -weaker] });
    const heard = this.add("fading-channel", { fading: "slow", antennas, snr }, { in: air });
    const port = this.add("snr-meter", {}, { in: this.add("isolate", { sender: 1 }, { in: heard }) });
    const given = (x, scale) =>
      simpson((e) => Math.exp(-e) * gammaBelow(antennas - 1, x - e / scale), 0, Math.min(30, x * scale));
    return this.failsBelow({ port, below: (x) => overGamma(antennas, (g) => given(x / s, 1 + i * g)) }, chance);
  }
}

const KINDS = [
  "relays",
  "relays",
  "relays",
  "relays",
  "interferer",
  "eavesdropper",
  "cancellingFades",
  "zeroForcing",
  "mmseFilter",
];

/** A graph that fails in one to three independent ways. By default its outage is between 1e-11 and 1e-7. */
export function outageGraph(seed, outage = undefined) {
  const builder = new Builder(seed);
  const wanted = 10 ** (-7 - 4 * builder.uniform());
  const kinds = Array.from({ length: builder.oneOf(1, 1, 2, 2, 3) }, () => builder.oneOf(...KINDS));
  const shares = kinds.map(() => 0.15 + builder.uniform());
  const total = shares.reduce((a, b) => a + b);
  const failures = kinds.map((kind, i) =>
    builder[kind](((outage ?? wanted) * shares[i]) / total, kinds.length === 1),
  );
  const inputs = Object.fromEntries(failures.map(({ port }, i) => [`f${i}`, port]));
  const lost = builder.formula(Object.keys(inputs).join(" || "), inputs);
  const { resources, blocks, wires } = builder;
  return {
    kinds,
    exact: either(failures.map(({ chance }) => chance)),
    graph: {
      resources,
      blocks: { ...blocks, outage: { type: "rate-counter" } },
      wires: [...wires, `${lost} -> outage`],
    },
  };
}
