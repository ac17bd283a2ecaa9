/** The position of a label in the reflected Gray sequence 0, 1, 3, 2, 6, ... */
export function grayRank(label: number): number {
  let rank = 0;
  for (let rest = label; rest > 0; rest >>= 1) rank ^= rest;
  return rank;
}
