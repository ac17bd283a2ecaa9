import { type ReactElement, useState } from "react";
import type { Draft, SoundGraph } from "../../server/protocol.js";

export type Point = NonNullable<Draft["point"]>;

/** Moves one variable for the frames that are looked at. The file and its sweep stay as they are. */
export function PointSlider({
  sliders,
  point,
  onChange,
}: {
  sliders: SoundGraph["sliders"];
  point: Point;
  onChange(point: Point): void;
}): ReactElement | null {
  const [name, setName] = useState("snr");
  const slider = sliders.find((each) => each.name === name) ?? sliders[0];
  if (!slider) return null;
  const given = point[slider.name];
  const value = typeof given === "number" ? given : slider.value;
  return (
    <div className="joined slider">
      <select
        aria-label="Variable to slide"
        value={slider.name}
        onChange={({ target }) => setName(target.value)}
      >
        {sliders.map((each) => (
          <option key={each.name}>{each.name}</option>
        ))}
      </select>
      <input
        type="range"
        aria-label="Its value"
        min={slider.from}
        max={slider.to}
        step={slider.step}
        value={value}
        onChange={({ target }) => onChange({ ...point, [slider.name]: target.valueAsNumber })}
      />
      <output>{given === undefined && slider.isInfinite ? "inf" : value}</output>
    </div>
  );
}
