import { describe, expect, test } from "vitest";
import { Workspace } from "../../math/memory/workspace.js";
import { newStream, Random } from "../../math/random/random-stream.js";
import { expectCount, expectMean, expectUncorrelated } from "../support/statistics.js";
import { gaussianTail } from "../support/textbook.js";

const workspace = new Workspace();
const { kernels } = workspace;
const randomOf = (seed, name) => new Random(workspace, newStream(workspace, seed, name));
const draw = (count, next) => Array.from({ length: count }, (_, i) => next(i));

test("the generator is xoshiro128++, seeded by SplitMix64", () => {
  const [key, frame] = [0x0123456789abcdefn, 2 ** 40 + 5];
  const state = draw(8, (i) => {
    let z = BigInt.asUintN(64, key + (8n * BigInt(frame) + BigInt(i)) * 0x9e3779b97f4a7c15n);
    z = BigInt.asUintN(64, (z ^ (z >> 30n)) * 0xbf58476d1ce4e5b9n);
    z = BigInt.asUintN(64, (z ^ (z >> 27n)) * 0x94d049bb133111ebn);
    return z ^ (z >> 31n);
  });
  const words = new Uint32Array(BigUint64Array.from(state).buffer);
  const rotate = (x, bits) => (x << bits) | (x >>> (32 - bits));
  const expected = draw(40, (i) => {
    const [a, b, c, d] = [0, 4, 8, 12].map((row) => row + (i % 4));
    const [result, shifted] = [(rotate(words[a] + words[d], 7) + words[a]) >>> 0, words[b] << 9];
    words[c] ^= words[a];
    words[d] ^= words[b];
    words[b] ^= words[c];
    words[a] ^= words[d];
    words[c] ^= shifted;
    words[d] = rotate(words[d], 11);
    return result;
  });
  const [stream, output] = [kernels.newStream(key), kernels.allocate(160)];
  kernels.seek(stream, frame);
  kernels.drawUniforms(stream, output, 40);
  expect([...new Uint32Array(workspace.memory, output, 40)]).toEqual(expected);
});

describe("Gaussian samples", () => {
  test("have the moments of N(0, 1)", () => {
    const random = randomOf(1, "moments");
    const samples = draw(1_000_000, () => random.gaussian());
    for (const [i, moment] of [0, 1, 0, 3, 0, 15].entries())
      expectMean(
        samples.map((x) => x ** (i + 1)),
        moment,
      );
  });

  test("fill each half-sigma band out to ±5.5 as they should, in 2^27 samples", () => {
    const [pitch, frames] = [2 ** 12, 2 ** 14];
    const [stream, output] = [newStream(workspace, 1, "tails"), kernels.allocate(8 * pitch)];
    const samples = new Float32Array(workspace.memory, output, 2 * pitch);
    const bands = new Float64Array(32);
    for (let frame = 0; frame < frames; frame++) {
      kernels.seek(stream, frame);
      kernels.drawGaussians(stream, output, 2 * pitch, 2);
      for (let i = 0; i < samples.length; i++) bands[(2 * samples[i] + 16) | 0]++;
    }
    for (let band = 5; band < 27; band++) {
      expectCount(bands[band], 2 * pitch * frames, gaussianTail(band / 2 - 8) - gaussianTail(band / 2 - 7.5));
    }
  });

  test("fill 800 narrow bands as they should, where a wrong wedge or layer would show", () => {
    const [size, frames] = [2 ** 13, 2 ** 13];
    const [stream, samples] = [newStream(workspace, 1, "bands"), workspace.array(Float32Array, size)];
    const bands = new Float64Array(3200);
    for (let frame = 0; frame < frames; frame++) {
      kernels.seek(stream, frame);
      kernels.drawGaussians(stream, samples.byteOffset, size, 2);
      for (let i = 0; i < size; i++) bands[(100 * samples[i] + 1600) | 0]++;
    }
    const squares = draw(800, (i) => {
      const expected = size * frames * (gaussianTail(i / 100 - 4) - gaussianTail((i + 1) / 100 - 4));
      return (bands[1200 + i] - expected) ** 2 / expected;
    });
    expect(Math.abs(squares.reduce((a, b) => a + b) - 800)).toBeLessThan(4 * Math.sqrt(1600));
  });

  test("have the right tail out to 6.5, seen from the part of the lowest layer that stands for it", () => {
    const [stream, draws, start] = [newStream(workspace, 1, "tail"), 2e7, 4.038849846109505];
    kernels.seek(stream, 0);
    const levels = [4.2, 4.5, 5, 5.5, 6, 6.5];
    const beyond = levels.map(() => 0);
    for (let i = 0; i < draws; i++) {
      const x = kernels.settle(stream, 0x7ffffc00);
      for (let level = 0; x > levels[level]; level++) beyond[level]++;
    }
    for (const [i, level] of levels.entries())
      expectCount(beyond[i], draws, gaussianTail(level) / gaussianTail(start));
  });
});

describe("independence", () => {
  /** The first samples of consecutive frames, where poor seeding would show. */
  const starts = (random, first = 0) =>
    draw(4000, (frame) => {
      random.seek(first + frame);
      return draw(32, () => random.gaussian());
    }).flat();
  const base = starts(randomOf(1, "channel"));

  test.each([
    ["the next frame", () => starts(randomOf(1, "channel"), 1)],
    ["the frame 2^32 later", () => starts(randomOf(1, "channel"), 2 ** 32)],
    ["another block", () => starts(randomOf(1, "channel2"))],
    ["the next seed", () => starts(randomOf(2, "channel"))],
    ["the next lane", () => [...base.slice(1), base[0]]],
    ["the other half of a complex sample", () => [...base.slice(4), ...base.slice(0, 4)]],
  ])("a sample and its square are uncorrelated with %s", (_, other) => {
    const centredSquares = (samples) => samples.map((x) => x * x - 1);
    expectUncorrelated(base, other());
    expectUncorrelated(centredSquares(base), centredSquares(other()));
  });
});
