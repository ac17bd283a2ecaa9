import { type ReactElement, useId, useState } from "react";
import type { Field } from "../server/protocol.js";

const OTHER = "expression...";

/** A list where the schema has choices, and otherwise text, which counts on Enter or on leaving it. */
export function FieldInput({ field, onChange }: { field: Field; onChange(value: string): void }): ReactElement {
  const { key, description, value, placeholder, choices } = field;
  const id = useId();
  const [isTyped, setTyped] = useState(false);
  const commit = (text: string): void => {
    setTyped(false);
    if (text !== value) onChange(text);
  };
  return (
    <div className="field">
      <label htmlFor={id}>{key}</label>
      {choices && !isTyped && !value.startsWith("=") ? (
        <select
          id={id}
          value={value}
          onChange={({ target }) => (target.value === OTHER ? setTyped(true) : commit(target.value))}
        >
          <option value="">{placeholder && `(${placeholder})`}</option>
          {[...new Set([...choices, value, OTHER])].filter(Boolean).map((choice) => (
            <option key={choice}>{choice}</option>
          ))}
        </select>
      ) : (
        <input
          id={id}
          key={value}
          defaultValue={value}
          placeholder={isTyped ? "= name" : placeholder}
          onBlur={({ target }) => commit(target.value)}
          onKeyDown={({ key: pressed, currentTarget }) => pressed === "Enter" && currentTarget.blur()}
        />
      )}
      {description && <small>{description}</small>}
    </div>
  );
}
