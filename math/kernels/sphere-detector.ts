import { add, energyOf, mul, splat, sub } from "./lanes";
import { copyVectors, Floats, Frames, Integers, newNumbers, Numbers } from "./memory";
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
  channels: Numbers<TriangularChannel>;
  rotation: i32;
  /** For each antenna and label: 0 if it may be chosen, else infinity. */
  penalties: Floats;
  /** For each level and label: the metric of the path so far. */
  costs: Floats;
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
    for (let slot = 0; slot < this.slots; slot++) {
      this.channels[slot].factor(samples.from(use + slot), gains.from(use + slot), received.pitch, this.rotation);
    }
  }

  /** costs[label] += Σ_slots |z − Σ R·x(path) − R·x(label)|², the term of this level. */
  addTerm(level: i32, costs: Floats): void {
    const nt = this.nt, pitch = this.pitch;
    for (let slot = 0; slot < this.slots; slot++) {
      const channel = this.channels[slot];
      let re = channel.re(level, nt), im = channel.im(level, nt);
      for (let above = level + 1; above < nt; above++) {
        const antenna = this.antennaAt(above), point = this.pointsOf(antenna, slot).from(this.path[antenna]);
        re -= channel.re(level, above) * point[0] - channel.im(level, above) * point[pitch];
        im -= channel.re(level, above) * point[pitch] + channel.im(level, above) * point[0];
      }
      const targetRe = splat(<f32>re), targetIm = splat(<f32>im), gain = splat(<f32>channel.re(level, level));
      const points = this.pointsOf(this.antennaAt(level), slot);
      for (let i = 0; i < pitch; i += 4) {
        const term = energyOf(sub(targetRe, mul(gain, points.vector(i))), sub(targetIm, mul(gain, points.vector(pitch + i))));
        costs.setVector(i, add(costs.vector(i), term));
      }
    }
  }

  /** The metric of the path so far, continued by each label of this level. */
  @inline costsAt(level: i32, costSoFar: f32): Floats {
    const pitch = this.pitch, costs = this.costs.from(level * pitch), penalties = this.penalties.from(this.antennaAt(level) * pitch);
    for (let i = 0; i < pitch; i += 4) costs.setVector(i, add(splat(costSoFar), penalties.vector(i)));
    this.addTerm(level, costs);
    return costs;
  }

  /** Leaves the block's best labels in `best`, and their metric in `radius`. */
  detect(received: Frames, frame: i32, use: i32): void {
    this.shortlist(received, frame, use);
    this.prepare(received, frame, use, this.nt - 1);
    this.radius = Infinity;
    this.search(this.nt - 1, 0);
  }

  /** Visits every path within the radius, lowers its labels' entries in `rows` to its metric, and returns the least. */
  survey(level: i32, costSoFar: f32, rows: Floats): f32 {
    const pitch = this.pitch, antenna = this.antennaAt(level);
    const costs = this.costsAt(level, costSoFar), row = rows.from(antenna * pitch);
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
    const pitch = this.pitch, antenna = this.antennaAt(level), costs = this.costsAt(level, costSoFar);
    for (let cost = leastOf(costs, pitch); cost < this.radius; cost = leastOf(costs, pitch)) {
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
    this.addTerm(this.nt - 1, costs);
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

export function newSphereDetector(nr: i32, nt: i32, slots: i32, order: i32, subset: i32, points: Floats): SphereDetector {
  const pitch = max(order, 4), penalties = newNumbers<f32>(nt * pitch), channels = newNumbers<TriangularChannel>(slots);
  for (let i = 0; i < nt * pitch; i++) penalties[i] = i % pitch < order ? 0 : Infinity;
  for (let slot = 0; slot < slots; slot++) channels[slot] = newTriangularChannel(nr, nt);
  return {
    nr, nt, slots, order, pitch, subset, points, channels, penalties, rotation: 0, radius: 0,
    costs: newNumbers<f32>(nt * pitch), path: newNumbers<i32>(nt), best: newNumbers<i32>(nt),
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
