/** 1.23e-4 */
export function rate(value: number): string {
  return value === 0 ? "0" : value.toExponential(2).replace("e+0", "");
}

/** 1,234,567 */
export function count(value: number): string {
  return String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** 37% */
export function percent(share: number): string {
  return `${Math.round(100 * share)}%`;
}

export function duration(seconds: number): string {
  if (seconds < 10) return `${seconds.toFixed(1)} s`;
  if (seconds < 100) return `${Math.round(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** Four digits, of a number of any size. */
export function significant(value: number | null): string {
  if (value === null) return "none";
  if (!Number.isFinite(value)) return value < 0 ? "-inf" : "inf";
  return value === 0 ? "0" : Math.abs(value) < 1e-3 ? value.toExponential(3) : value.toPrecision(4);
}

/** "BER 1e-4" or "throughput 1.5" */
export function targetText(metric: string, target: number): string {
  if (/^[bfs]er$/.test(metric)) return `${metric.toUpperCase()} ${target.toExponential()}`;
  return `${metric} ${target < 0.1 ? target.toExponential() : target}`;
}

/** "1.9 ± 0.2" */
export function plusOrMinus(measured: { value: number; interval: readonly number[] } | null, sign = 1): string {
  if (!measured) return "";
  const margin = measured.interval[1] - measured.value;
  const digits = margin < 0.095 ? 2 : 1;
  return `${(sign * measured.value).toFixed(digits)}${margin > 1e-6 ? ` ± ${Math.max(0.01, margin).toFixed(digits)}` : ""}`;
}
