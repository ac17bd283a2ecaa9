import { type ReactElement, useState } from "react";
import type { Edit, Form, Section, Setup, View, ViewWire } from "../server/protocol.js";
import type { Picked } from "./canvas.js";
import { FieldInput } from "./field-input.js";

interface EditProps {
  readonly view: View;
  readonly picked?: Picked;
  readonly wire?: ViewWire;
  readonly types: Setup["palette"];
  readonly variants: readonly string[];
  onEdit(edit: Edit): void;
  onPick(picked?: Picked): void;
  onRemove(): void;
  onOpen(part: string): void;
}

/** The form of whatever is picked, or else the graph's resources, variables and sweep. */
export function EditPanel(props: EditProps): ReactElement {
  const { view, picked, wire, variants, onPick, onRemove } = props;
  const form = (
    picked?.kind === "resources" ? view.resources : view.nodes.filter(({ role }) => role !== "port")
  ).find(({ name }) => picked?.kind !== "wire" && name === picked?.name);
  return (
    <div className="panel">
      {variants.length > 0 && (
        <p className="note">Edits change the file; {variants.join(", ")} applies on top of them.</p>
      )}
      {(form || wire) && (
        <button type="button" onClick={() => onPick(undefined)}>
          Back to the graph
        </button>
      )}
      {wire && (
        <>
          <h2>{[wire.from, wire.to].map(({ node, port }) => (port ? `${node}.${port}` : node)).join(" → ")}</h2>
          <p>
            {wire.label}
            {wire.isIdle && "; a sweep does not read it"}
          </p>
          <Problems problems={wire.problems} />
          <button type="button" onClick={onRemove}>
            Delete
          </button>
        </>
      )}
      {form ? (
        <EntryForm
          key={form.name}
          {...props}
          form={form}
          section={picked?.kind === "resources" ? "resources" : "blocks"}
        />
      ) : (
        !wire && <GraphForm {...props} />
      )}
    </div>
  );
}

function Problems({ problems }: { problems: readonly string[] }): ReactElement {
  return (
    <>
      {[...new Set(problems)].map((problem) => (
        <p className="problem" key={problem}>
          {problem}
        </p>
      ))}
    </>
  );
}

function EntryForm({
  form,
  section,
  view,
  types,
  onEdit,
  onRemove,
  onOpen,
}: EditProps & { form: Form; section: Section }): ReactElement {
  const { name, type, summary, fields, problems } = form;
  const others = types
    .filter(({ category }) => (category === "resource") === (section === "resources"))
    .map((item) => item.type);
  const part = section === "blocks" && view.nodes.find((node) => node.name === name && node.role === "part");
  const set = (key: string, value: string): void => onEdit({ action: "set", section, name, key, value });
  return (
    <>
      <h2>{name}</h2>
      <p>{summary}</p>
      <Problems problems={problems} />
      <div className="field">
        <label htmlFor="type">type</label>
        <select id="type" value={type} onChange={({ target }) => set("type", target.value)}>
          {[...new Set([type, ...others])].sort().map((other) => (
            <option key={other}>{other}</option>
          ))}
        </select>
      </div>
      {fields.map((field) => (
        <FieldInput key={field.key} field={field} onChange={(value) => set(field.key, value)} />
      ))}
      <div className="row">
        {part &&
          (part.repetition?.names ?? [name]).map((copy) => (
            <button type="button" key={copy} onClick={() => onOpen(copy)}>
              {part.repetition ? `Open ${copy}` : "Open"}
            </button>
          ))}
        <button type="button" onClick={onRemove}>
          Delete
        </button>
      </div>
    </>
  );
}

function GraphForm({ view, onEdit, onPick }: EditProps): ReactElement {
  return (
    <>
      <h2>Resources</h2>
      <div className="row">
        {view.resources.map(({ name, type, problems }) => (
          <button
            type="button"
            key={name}
            className={problems.length > 0 ? "faulty" : ""}
            onClick={() => onPick({ kind: "resources", name })}
          >
            <b>{name}</b> {type}
          </button>
        ))}
      </div>
      {(["sweep", "variables"] as const).map((section) => (
        <section key={section} aria-label={section}>
          <h2>{section}</h2>
          {view[section].map((field) => (
            <FieldInput
              key={field.key}
              field={field}
              onChange={(value) => onEdit({ action: "set", section, name: field.key, value })}
            />
          ))}
          <NewValue section={section} onEdit={onEdit} />
        </section>
      ))}
    </>
  );
}

function NewValue({ section, onEdit }: Pick<EditProps, "onEdit"> & { section: Section }): ReactElement {
  const [text, setText] = useState("");
  const [, name, value] = /^\s*([^=]*[^=\s])\s*=(.*\S.*)$/.exec(text) ?? [];
  return (
    <form
      className="row"
      onSubmit={(event) => {
        event.preventDefault();
        onEdit({ action: "set", section, name, value });
        setText("");
      }}
    >
      <input
        aria-label={`Add to ${section}`}
        placeholder={section === "sweep" ? "nr=1,2,4" : "name=value"}
        value={text}
        onChange={({ target }) => setText(target.value)}
      />
      <button type="submit" disabled={!name}>
        Add
      </button>
    </form>
  );
}
