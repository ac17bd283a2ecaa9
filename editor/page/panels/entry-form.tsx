import { type ReactElement, useState } from "react";
import type { Form, PaletteItem, View, ViewNode } from "../../server/protocol.js";
import { kindsFit } from "../canvas/block.js";
import type { Picked } from "../canvas/canvas.js";
import { endName, wireId } from "../canvas/geometry.js";
import type { Commands } from "../commands.js";
import { FieldInput, Problems } from "./field-input.js";

export interface FormProps {
  readonly view: View;
  readonly types: readonly PaletteItem[];
  readonly commands: Commands;
  onPick(picked?: Picked): void;
  onOpen(part: string): void;
}

/** A block's or resource's name, type and settings. */
export function EntryForm({ form, node, ...props }: FormProps & { form: Form; node?: ViewNode }): ReactElement {
  const [{ name, summary, fields, problems }, { types, commands, onOpen }] = [form, props];
  const section = node ? "blocks" : "resources";
  const set = (key: string, value: string): Promise<boolean> =>
    commands.edit({ action: "set", section, name, key, value });
  const isPort = node?.role === "port";
  return (
    <>
      <h2>{name}</h2>
      <p>{summary}</p>
      <Problems problems={problems} />
      {!isPort && (
        <FieldInput
          field={{ key: "name", value: name, description: "", placeholder: "" }}
          onChange={commands.rename}
        />
      )}
      {!isPort && (
        <TypeChoice
          key={form.type}
          form={form}
          types={types.filter(({ category }) => (category === "resource") === !node)}
          onReplace={(type) => set("type", type)}
        />
      )}
      {fields.map((field) => (
        <FieldInput key={field.key} field={field} onChange={(value) => set(field.key, value)} />
      ))}
      {node && node.inputs.length > 0 && <Inputs node={node} {...props} />}
      <div className="row">
        {node?.role === "part" &&
          (node.repetition?.names ?? [name]).map((copy) => (
            <button type="button" key={copy} onClick={() => onOpen(copy)}>
              {node.repetition ? `Open ${copy}` : "Open"}
            </button>
          ))}
        <button type="button" onClick={commands.remove}>
          Delete
        </button>
      </div>
    </>
  );
}

/** Looking through the list changes nothing, since a new type drops the settings that it does not take. */
function TypeChoice({
  form,
  types,
  onReplace,
}: {
  form: Form;
  types: readonly PaletteItem[];
  onReplace(type: string): void;
}): ReactElement {
  const [chosen, setChosen] = useState(form.type);
  return (
    <div className="field">
      <label htmlFor="type">type</label>
      <div className="joined">
        <select id="type" value={chosen} onChange={({ target }) => setChosen(target.value)}>
          {!types.some(({ type }) => type === form.type) && <option>{form.type}</option>}
          {[...new Set(types.map(({ family }) => family))].map((family) => (
            <optgroup key={family} label={family}>
              {types
                .filter((item) => item.family === family)
                .map(({ type }) => (
                  <option key={type}>{type}</option>
                ))}
            </optgroup>
          ))}
        </select>
        {chosen !== form.type && (
          <button type="button" className="primary" onClick={() => onReplace(chosen)}>
            Replace
          </button>
        )}
      </div>
      {form.typeOverride && <small className="warning">{form.typeOverride}</small>}
    </div>
  );
}

/** Wiring without a mouse: each input lists the outputs that fit it. */
function Inputs({ node, view, commands, onPick }: FormProps & { node: ViewNode }): ReactElement {
  return (
    <section aria-label="Inputs">
      <h2>Inputs</h2>
      {node.inputs.map(({ name, kinds, isOptional }) => {
        const to = endName(node.name, name);
        const wire = view.wires.find((each) => wireId(each) === to);
        const own = wire ? endName(wire.from.node, wire.from.port) : "";
        const fitting = view.nodes
          .filter((other) => other !== node)
          .flatMap((other) =>
            other.outputs
              .filter((port) => kindsFit(port.kinds, kinds))
              .map((port) => endName(other.name, port.name)),
          );
        return (
          <div className="field" key={name}>
            <label htmlFor={`input ${name}`}>{name || "from"}</label>
            <div className="joined">
              <select
                id={`input ${name}`}
                value={own}
                onChange={({ target }) =>
                  commands.edit(
                    target.value ? { action: "wire", from: target.value, to } : { action: "unwire", to },
                  )
                }
              >
                <option value="">{isOptional ? "(optional)" : "(not wired)"}</option>
                {[...new Set([...fitting, own])].filter(Boolean).map((from) => (
                  <option key={from}>{from}</option>
                ))}
              </select>
              {wire && (
                <button
                  type="button"
                  aria-label={`Pick the wire into ${name}`}
                  onClick={() => onPick({ kind: "wire", names: [to] })}
                >
                  →
                </button>
              )}
            </div>
          </div>
        );
      })}
    </section>
  );
}
