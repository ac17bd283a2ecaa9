import type { ReactElement } from "react";
import type { ViewWire } from "../../server/protocol.js";
import type { Picked } from "../canvas/canvas.js";
import { endName } from "../canvas/geometry.js";
import { EntryForm, type FormProps } from "./entry-form.js";
import { FieldInput, Problems, Prompt } from "./field-input.js";

interface EditProps extends FormProps {
  readonly picked?: Picked;
  readonly wire?: ViewWire;
  onSaveVariant(name: string): Promise<boolean>;
}

const ASSIGNMENT = /^\s*([^=]*[^=\s])\s*=(.*\S.*)$/;

/** The form of whatever is picked, or else the graph's resources, variables and sweep. */
export function EditPanel({ picked, wire, onSaveVariant, ...props }: EditProps): ReactElement {
  const { view, commands, onPick } = props;
  const named = <T extends { name: string }>(all: readonly T[], kind: Picked["kind"]): T[] =>
    all.filter(({ name }) => picked?.kind === kind && picked.names.includes(name));
  const [nodes, [resource]] = [named(view.nodes, "blocks"), named(view.resources, "resources")];
  if (nodes.length === 0 && !resource && !wire) return <GraphForm {...props} onSaveVariant={onSaveVariant} />;
  return (
    <div className="panel">
      <button type="button" onClick={() => onPick(undefined)}>
        Back to the graph
      </button>
      {wire && (
        <>
          <h2>{[wire.from, wire.to].map(({ node, port }) => endName(node, port)).join(" → ")}</h2>
          <p>
            {wire.label}
            {wire.isIdle && "; a sweep does not read it"}
          </p>
          <Problems problems={wire.problems} />
          <button type="button" onClick={commands.remove}>
            Delete
          </button>
        </>
      )}
      {resource && <EntryForm key={resource.name} {...props} form={resource} />}
      {nodes.length === 1 && <EntryForm key={nodes[0].id} {...props} form={nodes[0]} node={nodes[0]} />}
      {nodes.length > 1 && <h2>{nodes.map(({ name }) => name).join(", ")}</h2>}
      {nodes.some(({ role }) => role !== "port") && (
        <Prompt
          label="Name of the new part"
          placeholder="name"
          button="Group into a part"
          onSubmit={commands.group}
        />
      )}
    </div>
  );
}

function GraphForm({
  view,
  commands,
  onPick,
  onSaveVariant,
}: FormProps & Pick<EditProps, "onSaveVariant">): ReactElement {
  return (
    <div className="panel">
      <h2>Resources</h2>
      <div className="row">
        {view.resources.map(({ name, type, problems }) => (
          <button
            type="button"
            key={name}
            className={problems.length > 0 ? "faulty" : ""}
            onClick={() => onPick({ kind: "resources", names: [name] })}
          >
            <b>{name}</b> {type}
          </button>
        ))}
        {view.resources.length === 0 && <small>Codes and modems come from the palette.</small>}
      </div>
      {(["sweep", "variables"] as const).map((section) => (
        <section key={section} aria-label={section}>
          <h2>{section === "sweep" ? "Sweep" : "Variables"}</h2>
          {view[section].map((field) => (
            <FieldInput
              key={field.key}
              field={field}
              onChange={(value) => commands.edit({ action: "set", section, name: field.key, value })}
            />
          ))}
          <Prompt
            label={`Add to ${section}`}
            placeholder={section === "sweep" ? "nr=1,2,4" : "name=value"}
            button="Add"
            form={ASSIGNMENT}
            isImplicit
            onSubmit={(text) => {
              const [, name, value] = ASSIGNMENT.exec(text) ?? [];
              return commands.edit({ action: "set", section, name, value });
            }}
          />
        </section>
      ))}
      <h2>Changes since the last save</h2>
      <Prompt
        label="Name of the new variant"
        placeholder="name"
        button="Make them a variant"
        onSubmit={onSaveVariant}
      />
    </div>
  );
}
