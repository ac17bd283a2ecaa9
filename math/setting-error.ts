/** An impossible setting. `setting` names the parameter at fault, so that a graph's reader can point at it. */
export class SettingError extends Error {
  override readonly name = "SettingError";

  constructor(
    readonly setting: string,
    message: string,
  ) {
    super(message);
  }
}

export function requireInteger(setting: string, value: number, minimum: number, maximum: number): void {
  if (Number.isInteger(value) && value >= minimum && value <= maximum) return;
  throw new SettingError(setting, `${setting} is ${value}; use a whole number from ${minimum} to ${maximum}`);
}
