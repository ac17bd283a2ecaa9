import { createContext, type ReactElement, useContext, useEffect, useId, useRef, useState } from "react";
import type { Field } from "../../server/protocol.js";

const OTHER = "expression...";

/** Whatever holds text that the graph has not taken yet, each with the function that hands it over. */
export const Unsent = createContext<(id: string, send?: () => void) => void>(() => {});

/** Saving, or leaving the page's form, calls `send`. */
export function useUnsent(isUnsent: boolean, send: () => void): void {
  const [id, register] = [useId(), useContext(Unsent)];
  const latest = useRef({ isUnsent, send });
  latest.current = { isUnsent, send };
  useEffect(() => {
    register(id, isUnsent ? () => latest.current.send() : undefined);
    const onLeaving = (event: Event): void => {
      latest.current.send();
      event.preventDefault();
    };
    if (isUnsent) addEventListener("beforeunload", onLeaving);
    return () => {
      register(id);
      removeEventListener("beforeunload", onLeaving);
    };
  }, [id, isUnsent, register]);
  useEffect(() => () => void (latest.current.isUnsent && latest.current.send()), []);
}

/** A list where the schema has choices, and otherwise text, which counts on Enter or on leaving it. Text that is refused stays. */
export function FieldInput({
  field,
  onChange,
}: {
  field: Field;
  onChange(value: string): Promise<boolean>;
}): ReactElement {
  const { key, description, value, placeholder, choices, override, problems = [] } = field;
  const id = useId();
  const [isExpression, setExpression] = useState(false);
  const [typed, setTyped] = useState<{ text: string; over: string; state: "typing" | "sent" | "refused" }>();
  const own = typed && (typed.state !== "sent" || typed.over === value) ? typed : undefined;
  if (typed && !own) setTyped(undefined);
  const commit = async (text: string): Promise<void> => {
    if (text === value && !override) return setTyped(undefined);
    const sent = { text, over: value, state: "sent" } as const;
    setTyped(sent);
    const isTaken = await onChange(text);
    setTyped((now) => (now === sent && !isTaken ? { ...sent, state: "refused" } : now));
  };
  const send = (): void => void (own?.state === "typing" && commit(own.text));
  useUnsent(own !== undefined && own.state !== "sent", send);
  const shown = own?.text ?? value;
  return (
    <div className="field">
      <label htmlFor={id}>{key}</label>
      {choices && !isExpression && !value.startsWith("=") ? (
        <select
          id={id}
          value={shown}
          onChange={({ target }) => (target.value === OTHER ? setExpression(true) : commit(target.value))}
        >
          <option value="">{placeholder && `(${placeholder})`}</option>
          {[...new Set([...choices, shown, OTHER])].filter(Boolean).map((choice) => (
            <option key={choice}>{choice}</option>
          ))}
        </select>
      ) : (
        <input
          id={id}
          value={shown}
          aria-invalid={own?.state === "refused" || problems.length > 0}
          placeholder={isExpression ? "= name" : placeholder}
          onChange={({ target }) => setTyped({ text: target.value, over: value, state: "typing" })}
          onBlur={send}
          onKeyDown={({ key: pressed }) => {
            if (pressed === "Enter" && own && own.state !== "sent") void commit(own.text);
            if (pressed === "Escape") setTyped(undefined);
          }}
        />
      )}
      {override && <small className="warning">{override}</small>}
      {problems.map((problem) => (
        <small className="problem" key={problem}>
          {problem}
        </small>
      ))}
      {description && <small className="help">{description}</small>}
    </div>
  );
}

/** A line of text with a button. With `isImplicit`, it also counts when it is left or the graph is saved. */
export function Prompt(props: {
  label: string;
  placeholder: string;
  button: string;
  form?: RegExp;
  isImplicit?: boolean;
  onSubmit(text: string): Promise<boolean>;
}): ReactElement {
  const { label, placeholder, button, form = /\S/, isImplicit = false, onSubmit } = props;
  const [text, setText] = useState("");
  const submit = async (): Promise<void> => {
    if (!form.test(text)) return;
    setText("");
    if (!(await onSubmit(text))) setText(text);
  };
  useUnsent(isImplicit && text !== "", submit);
  return (
    <form
      className="row"
      onSubmit={(event) => {
        event.preventDefault();
        void submit();
      }}
    >
      <input
        aria-label={label}
        placeholder={placeholder}
        value={text}
        onChange={({ target }) => setText(target.value)}
      />
      <button type="submit" disabled={!form.test(text)}>
        {button}
      </button>
    </form>
  );
}

export function Problems({ problems }: { problems: readonly (string | undefined)[] }): ReactElement {
  return (
    <>
      {[...new Set(problems)].filter(Boolean).map((problem) => (
        <p className="problem" key={problem}>
          {problem}
        </p>
      ))}
    </>
  );
}
