import { add, differenceOfProducts, energyOf, laneSum, leastLane, mul, splat, sub, sumOfProducts } from "./lanes";
import { copyVectors, Floats, Frames, Integers, newNumbers } from "./memory";
import { indexOf, leastOf } from "./metrics";
import { gainsOf, samplesOf } from "./reception";
import { newTriangularChannel, rotated, TriangularChannel } from "./triangular-channel";

/**
 * ML detection where every antenna sends a label of its own, through a different mapper in each slot.
 * In triangular form the metric is a sum of one non-negative term per antenna, each depending only on the
 * antennas after it, so a depth-first search can drop a branch as soon as it is no better than the best tuple.
 * Each lane is one label.
 */
@unmanaged @final
export class SphereDetector {
  nr: i32;
  nt: i32;
  slots: i32;
  order: i32;
  /** The order, rounded up to 4. */
  pitch: i32;
  /** RC-VSS keeps this many labels for each antenna. */
  subset: i32;
  /** A row of real parts and a row of imaginary parts, for each antenna and slot. */
  points: Floats;
  /** The same points, laid out for each antenna and label as an entry of the channel is. */
  pointsBySlot: Floats;
  channel: TriangularChannel;
  rotation: i32;
  /** For each antenna and label: 0 if it may be chosen, else infinity. */
  penalties: Floats;
  /** For each level and label: the metric of the path so far. */
  costs: Floats;
  targets: Floats;
  /** Labels by antenna. */
  path: Integers;
  best: Integers;
  radius: f32;

  @inline pointsOf(antenna: i32, slot: i32): Floats { return this.points.from(2 * (antenna * this.slots + slot) * this.pitch); }
  @inline antennaAt(level: i32): i32 { return rotated(level, this.rotation, this.nt); }

  /** Factors the block that starts at `use` so that antenna `root` is the last column, where the search starts. */
  prepare(received: Frames, frame: i32, use: i32, root: i32): void {
    const samples = samplesOf(received, frame, 0), gains = gainsOf(received, frame, this.nr, this.nt, 0, 0);
    this.rotation = rotated(root, 1, this.nt);
    this.channel.factor(samples.from(use), gains.from(use), received.pitch, this.rotation);
  }

  /** Leaves z − Σ R·x(path), for one level, in `targets`. */
  @inline private aim(level: i32): void {
    const nt = this.nt, channel = this.channel, width = channel.width;
    for (let slot = 0; slot < this.slots; slot += 4) {
      let re = channel.entry(level, nt).vector(slot), im = channel.entry(level, nt).vector(width + slot);
      for (let above = level + 1; above < nt; above++) {
        const antenna = this.antennaAt(above), x = this.pointsBySlot.from(2 * width * (antenna * this.order + this.path[antenna]) + slot);
        const r = channel.entry(level, above).from(slot), rRe = r.vector(0), rIm = r.vector(width), xRe = x.vector(0), xIm = x.vector(width);
        re = sub(re, differenceOfProducts(rRe, xRe, rIm, xIm));
        im = sub(im, sumOfProducts(rRe, xIm, rIm, xRe));
      }
      this.targets.setVector(slot, re);
      this.targets.setVector(width + slot, im);
    }
  }

  /** costs[label] = max(base, start[label]) + Σ_slots |z − Σ R·x(path) − R·x(label)|². Returns the least. */
  addTerm(level: i32, base: f32, start: Floats, costs: Floats): f32 {
    const pitch = this.pitch, slots = this.slots, targets = this.targets;
    let least = splat(Infinity);
    this.aim(level);
    // Three slots at a time. Past the last one the targets are zero, and add nothing.
    for (let slot = 0; slot < slots; slot += 3, start = costs, base = 0) {
      const re = targets.from(slot), im = re.from(this.channel.width), gains = this.channel.entry(level, level).from(slot);
      const offset = splat(base), a = this.pointsOf(this.antennaAt(level), slot);
      const b = a.from(slot + 1 < slots ? 2 * pitch : 0), c = a.from(slot + 2 < slots ? 4 * pitch : 0);
      const aRe = re.splat(0), aIm = im.splat(0), aGain = gains.splat(0), bRe = re.splat(1), bIm = im.splat(1), bGain = gains.splat(1);
      const cRe = re.splat(2), cIm = im.splat(2), cGain = gains.splat(2);
      least = splat(Infinity);
      for (let i = 0; i < pitch; i += 4) {
        const early = add(distance(aRe, aIm, aGain, a.from(i), pitch), distance(bRe, bIm, bGain, b.from(i), pitch));
        const cost = add(early, add(distance(cRe, cIm, cGain, c.from(i), pitch), i32x4.max_s(offset, start.vector(i))));
        costs.setVector(i, cost);
        least = i32x4.min_s(least, cost);
      }
    }
    return leastLane(least);
  }

  /** The metric of the path so far, continued by each label of this level. Returns the least. */
  @inline fillCosts(level: i32, costSoFar: f32): f32 {
    return this.addTerm(level, costSoFar, this.penalties.from(this.antennaAt(level) * this.pitch), this.costs.from(level * this.pitch));
  }

  /** A search that starts from the antenna of most energy takes fewer wrong turns. */
  private strongestAntenna(received: Frames, frame: i32, use: i32): i32 {
    const nr = this.nr, nt = this.nt, pitch = received.pitch, inBlock = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(this.slots));
    let strongest = 0, most: f32 = 0;
    for (let antenna = 0; antenna < nt; antenna++) {
      let energies = splat(0);
      for (let h = gainsOf(received, frame, nr, nt, 0, antenna).from(use), left = nr; left > 0; left--, h = h.from(2 * nt * pitch)) {
        energies = add(energies, energyOf(h.vector(0), h.vector(pitch)));
      }
      const energy = laneSum(v128.and(energies, inBlock));
      strongest = select(antenna, strongest, energy > most);
      most = select(energy, most, energy > most);
    }
    return strongest;
  }

  /** Leaves the block's best labels in `best`, and their metric in `radius`. */
  detect(received: Frames, frame: i32, use: i32): void {
    this.shortlist(received, frame, use);
    this.prepare(received, frame, use, this.strongestAntenna(received, frame, use));
    this.radius = Infinity;
    this.search(this.nt - 1, 0);
  }

  /** Visits every path within the radius, lowers its labels' entries in `rows` to its metric, and returns the least. */
  survey(level: i32, costSoFar: f32, rows: Floats): f32 {
    const pitch = this.pitch, antenna = this.antennaAt(level);
    const costs = this.costs.from(level * pitch), row = rows.from(antenna * pitch);
    this.fillCosts(level, costSoFar);
    for (let i = 0; i < pitch; i += 4) {
      for (let lanes = level ? i32x4.bitmask(f32x4.lt(costs.vector(i), splat(this.radius))) : 0; lanes; lanes &= lanes - 1) {
        const label = i + ctz(lanes);
        this.path[antenna] = label;
        costs[label] = this.survey(level - 1, costs[label], rows);
      }
      row.setVector(i, f32x4.pmin(row.vector(i), costs.vector(i)));
    }
    return leastOf(costs, pitch);
  }

  /** Visits this level's labels, cheapest first, while they lie within the radius. */
  search(level: i32, costSoFar: f32): void {
    const pitch = this.pitch, antenna = this.antennaAt(level), costs = this.costs.from(level * pitch);
    for (let cost = this.fillCosts(level, costSoFar); cost < this.radius; cost = leastOf(costs, pitch)) {
      const label = indexOf(costs, cost);
      this.path[antenna] = label;
      if (level == 0) {
        this.radius = cost;
        copyVectors(this.path.address(0), this.best.address(0), 4 * this.nt);
        return;
      }
      costs[label] = Infinity;
      this.search(level - 1, cost);
    }
  }

  /** The root's term: the energy of y − h·x(label) once the other antennas' columns are projected out. */
  rootCosts(costs: Floats): void {
    for (let i = 0; i < this.pitch; i += 4) costs.setVector(i, splat(0));
    this.addTerm(this.nt - 1, 0, costs, costs);
    for (let i = this.order; i < this.pitch; i++) costs[i] = Infinity;
  }

  /** RC-VSS: rules out all but each antenna's `subset` labels of least projected energy. */
  shortlist(received: Frames, frame: i32, use: i32): void {
    const pitch = this.pitch, costs = this.costs;
    for (let antenna = 0; antenna < this.nt && this.subset < this.order; antenna++) {
      this.prepare(received, frame, use, antenna);
      this.rootCosts(costs);
      for (let label = 0; label < this.order; label++) {
        let rank = i32x4.splat(0);
        for (let i = 0; i < pitch; i += 4) rank = i32x4.sub(rank, f32x4.lt(costs.vector(i), costs.splat(label)));
        const better = i32x4.extract_lane(rank, 0) + i32x4.extract_lane(rank, 1) + i32x4.extract_lane(rank, 2) + i32x4.extract_lane(rank, 3);
        this.penalties[antenna * pitch + label] = better < this.subset ? 0 : Infinity;
      }
    }
  }
}

/** |target − gain·x|² for four points. */
@inline
function distance(re: v128, im: v128, gain: v128, points: Floats, pitch: i32): v128 {
  return energyOf(sub(re, mul(gain, points.vector(0))), sub(im, mul(gain, points.vector(pitch))));
}

export function newSphereDetector(nr: i32, nt: i32, slots: i32, order: i32, subset: i32, points: Floats): SphereDetector {
  const pitch = max(order, 4), penalties = newNumbers<f32>(nt * pitch), channel = newTriangularChannel(nr, nt, slots);
  const width = channel.width, pointsBySlot = newNumbers<f32>(2 * width * nt * order);
  for (let i = 0; i < nt * pitch; i++) penalties[i] = i % pitch < order ? 0 : Infinity;
  for (let row = 0; row < 2 * nt * slots; row++) {
    const antenna = (row >> 1) / slots, slot = (row >> 1) % slots;
    for (let label = 0; label < order; label++) pointsBySlot[(2 * (antenna * order + label) + (row & 1)) * width + slot] = points[row * pitch + label];
  }
  return {
    nr, nt, slots, order, pitch, subset, points, pointsBySlot, channel, penalties, rotation: 0, radius: 0,
    targets: newNumbers<f32>(2 * width), costs: newNumbers<f32>(nt * pitch), path: newNumbers<i32>(nt), best: newNumbers<i32>(nt),
  };
}

export function detectSphere(detector: SphereDetector, received: Frames, labels: Frames, count: i32): void {
  const nt = detector.nt;
  for (let frame = 0; frame < count; frame++) {
    for (let use = 0, label = 0; use < received.length; use += detector.slots) {
      detector.detect(received, frame, use);
      for (let antenna = 0; antenna < nt; antenna++) labels.word(frame)[label++] = detector.best[antenna];
    }
  }
}

/**
 * For each antenna and label, the least ‖y − Hx‖² over the other antennas' labels, less a constant.
 * Anything more than `clipLevel` above the ML metric is given as that much above it.
 */
export function measureSphere(detector: SphereDetector, received: Frames, metrics: Frames, clipLevel: f32, count: i32): void {
  const nt = detector.nt;
  for (let frame = 0; frame < count; frame++) {
    for (let use = 0, row = 0; use < received.length; use += detector.slots, row += nt) {
      detector.detect(received, frame, use);
      detector.radius += clipLevel;
      const rows = metrics.row(frame, row);
      for (let i = 0; i < nt * detector.pitch; i += 4) rows.setVector(i, splat(detector.radius));
      detector.survey(nt - 1, 0, rows);
    }
  }
}
