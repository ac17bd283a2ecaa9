/** Far above real use; beyond them input is refused at once. docs/graphs.md lists them. */
export const LIMITS = {
  fileBytes: 4 * 2 ** 20,
  /** What a file-source reads. */
  dataBytes: 2 ** 30,
  /** Of JSON values, of parts within parts, and of names defined by other names. */
  nesting: 64,
  expressionLength: 1000,
  blocks: 2000,
  /** All ports of one frame together. */
  frameBytes: 256 * 2 ** 20,
  points: 10_000,
  workers: 256,
} as const;
