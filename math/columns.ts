// Arithmetic on one value for each frame of a batch. Truth is 1 or 0, and NaN passes through every operation,
// comparisons included. Each operation has its own loop, since a shared one could not be compiled for any.

export type Column = Float64Array;
export type ColumnOperation = (out: Column, count: number, a: Column, b: Column, c: Column) => void;

const truth = (holds: boolean, a: number, b: number): number =>
  holds ? 1 : Number.isNaN(a) || Number.isNaN(b) ? Number.NaN : 0;

export const COLUMN_OPERATORS: Readonly<Record<string, ColumnOperation>> = {
  "+": (out, count, a, b) => {
    for (let i = 0; i < count; i++) out[i] = a[i] + b[i];
  },
  "-": (out, count, a, b) => {
    for (let i = 0; i < count; i++) out[i] = a[i] - b[i];
  },
  "*": (out, count, a, b) => {
    for (let i = 0; i < count; i++) out[i] = a[i] * b[i];
  },
  "/": (out, count, a, b) => {
    for (let i = 0; i < count; i++) out[i] = a[i] / b[i];
  },
  "%": (out, count, a, b) => {
    for (let i = 0; i < count; i++) out[i] = a[i] % b[i];
  },
  "^": (out, count, a, b) => {
    for (let i = 0; i < count; i++) out[i] = Number.isNaN(a[i]) ? a[i] : a[i] ** b[i];
  },
  "<": (out, count, a, b) => {
    for (let i = 0; i < count; i++) out[i] = truth(a[i] < b[i], a[i], b[i]);
  },
  "<=": (out, count, a, b) => {
    for (let i = 0; i < count; i++) out[i] = truth(a[i] <= b[i], a[i], b[i]);
  },
  "==": (out, count, a, b) => {
    for (let i = 0; i < count; i++) out[i] = truth(a[i] === b[i], a[i], b[i]);
  },
};

/** a ? b : c */
export const selectColumns: ColumnOperation = (out, count, a, b, c) => {
  for (let i = 0; i < count; i++) out[i] = a[i] === 1 ? b[i] : a[i] === 0 ? c[i] : Number.NaN;
};

export const mapColumn =
  (apply: (a: number) => number): ColumnOperation =>
  (out, count, a) => {
    for (let i = 0; i < count; i++) out[i] = apply(a[i]);
  };

export const zipColumns =
  (apply: (a: number, b: number) => number): ColumnOperation =>
  (out, count, a, b) => {
    for (let i = 0; i < count; i++) out[i] = apply(a[i], b[i]);
  };
