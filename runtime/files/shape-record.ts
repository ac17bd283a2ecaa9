import {
  ErrorsShape,
  FadeShape,
  FlagShape,
  LlrsShape,
  MetricsShape,
  NumberShape,
  ReceivedShape,
  type Shape,
  SignalShape,
  StatisticShape,
  WordShape,
} from "../block/shapes.js";

/** The shape that JSON.stringify wrote. */
export function shapeFromRecord(record: unknown): Shape {
  const word = ({ m, length, informationBits }: WordShape): WordShape =>
    new WordShape(m, length, informationBits);
  const signal = ({ antennas, uses, energy, payload, senders }: SignalShape): SignalShape =>
    new SignalShape(
      antennas,
      uses,
      energy,
      word(payload),
      senders?.map((sender) => ({ ...sender, payload: word(sender.payload) })),
    );
  const shape = record as
    | WordShape
    | SignalShape
    | ReceivedShape
    | MetricsShape
    | LlrsShape
    | FlagShape
    | ErrorsShape
    | NumberShape
    | StatisticShape
    | FadeShape;
  switch (shape.kind) {
    case "signal":
      return signal(shape);
    case "received":
      return new ReceivedShape(signal(shape.signal), shape.antennas, shape.n0, shape.snrPer);
    case "metrics":
      return new MetricsShape(word(shape.payload), shape.bitsPerLabel, shape.labels);
    case "llrs":
      return new LlrsShape(word(shape.payload));
    case "flag":
      return new FlagShape();
    case "errors":
      return new ErrorsShape(shape.bits, shape.symbols);
    case "number":
      return new NumberShape();
    case "statistic":
      return new StatisticShape(shape.name);
    case "fade":
      return new FadeShape(shape.receivers, shape.senders, shape.uses);
    default:
      return word(shape);
  }
}

/** A frame's arrays as files hold them: H is a second file, whose name has the suffix ".h". */
export interface Plane {
  readonly suffix: "" | ".h";
  readonly dimensions: readonly number[];
  readonly isComplex: boolean;
  /** The first of the frame's rows that it holds, and how many. */
  readonly firstRow: number;
  readonly rows: number;
}

export function planesOf(shape: Shape): Plane[] {
  const { rows, length } = shape.layout;
  if (shape instanceof ReceivedShape) {
    const { antennas, signal } = shape;
    return [
      { suffix: "", dimensions: [antennas, length], isComplex: true, firstRow: 0, rows: 2 * antennas },
      {
        suffix: ".h",
        dimensions: [antennas, signal.antennas, length],
        isComplex: true,
        firstRow: 2 * antennas,
        rows: rows - 2 * antennas,
      },
    ];
  }
  if (shape instanceof FadeShape)
    return [
      { suffix: "", dimensions: [shape.receivers, shape.senders, length], isComplex: true, firstRow: 0, rows },
    ];
  const isComplex = shape instanceof SignalShape;
  const dimensions = isComplex ? [rows / 2, length] : shape instanceof MetricsShape ? [rows, length] : [length];
  return [{ suffix: "", dimensions, isComplex, firstRow: 0, rows }];
}

/** Where a row's element lies within one frame of a file. SigMF interleaves its channels, and .npy does not. */
export function offsetIn(
  { isComplex, rows, dimensions }: Plane,
  isInterleaved: boolean,
  row: number,
  element: number,
): number {
  const length = dimensions[dimensions.length - 1];
  if (!isComplex) return row * length + element;
  return isInterleaved ? element * rows + row : 2 * ((row >> 1) * length + element) + (row & 1);
}
