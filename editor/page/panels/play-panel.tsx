import { type ReactElement, useEffect, useState } from "react";
import { count } from "../../../runtime/text/numbers.js";
import type { PlayUpdate, PortDetail, SearchRequest, SoundGraph } from "../../server/protocol.js";
import { useAnswer } from "../server.js";
import { Problems } from "./field-input.js";
import { Gains, Histogram, Scatter, Trend } from "./scopes.js";

const [UPDATES_KEPT, SAMPLES_KEPT] = [120, 600];

/** Frames stream through scopes. What they have gathered is dropped whenever the graph or the point changes. */
export function PlayPanel({
  sound,
  request,
  pickedPort,
}: {
  sound: SoundGraph;
  request: SearchRequest;
  pickedPort?: string;
}): ReactElement {
  const [isPlaying, setPlaying] = useState(true);
  const [chosen, setChosen] = useState<readonly string[]>();
  const usual = (["received", "llrs"] as const).flatMap(
    (kind) => sound.ports.find((each) => each.kind === kind)?.port ?? [],
  );
  const ports = [...new Set([pickedPort ?? [], chosen ?? usual].flat())].filter(
    (port) => port === pickedPort || sound.ports.some((each) => each.port === port),
  );
  const question = { ...request, level: [], ports };
  const { answer, error } = useAnswer<PlayUpdate>("play", isPlaying ? question : undefined, true);

  const subject = JSON.stringify(question);
  const [seen, setSeen] = useState<{ subject: string; updates: readonly PlayUpdate[] }>({
    subject,
    updates: [],
  });
  useEffect(() => {
    if (!answer) return;
    setSeen((before) => ({
      subject,
      updates: [
        ...(before.subject === subject ? before.updates.filter(({ frames }) => frames < answer.frames) : []),
        answer,
      ].slice(-UPDATES_KEPT),
    }));
  }, [answer, subject]);
  const updates = seen.subject === subject ? seen.updates : [];
  const last = updates.at(-1);
  return (
    <>
      <div className="row">
        <button type="button" className="primary" onClick={() => setPlaying(!isPlaying)}>
          {isPlaying ? "Pause" : "Play"}
        </button>
        <output aria-label="Frames played">{count(last?.frames ?? 0)} frames</output>
        <select
          aria-label="Add a scope"
          value=""
          className="narrow"
          onChange={({ target }) => setChosen([target.value, ...ports])}
        >
          <option value="">Add a scope...</option>
          {sound.ports
            .filter(({ kind }) => !["errors", "statistic", "metrics"].includes(kind))
            .map(({ port }) => (
              <option key={port}>{port}</option>
            ))}
        </select>
      </div>
      <Problems problems={[error]} />
      {last?.counters.map(({ name, text }, i) => (
        <section key={name} aria-label={`Counter ${name}`}>
          <p>
            <b>{name}</b> {text}
          </p>
          {i === 0 && (
            <Trend
              label="Running value"
              values={updates.map(({ counters }) => counters[0].value)}
              isRate={text.includes("lost")}
            />
          )}
        </section>
      ))}
      {last?.details.map(({ port }, i) => (
        <section key={port} aria-label={`Scope on ${port}`}>
          <h2>
            {port}{" "}
            {port === pickedPort && !chosen?.includes(port) ? (
              <button type="button" className="compact" onClick={() => setChosen(ports)}>
                Keep
              </button>
            ) : (
              <button
                type="button"
                className="compact"
                aria-label={`Remove the scope on ${port}`}
                onClick={() => setChosen(ports.filter((other) => other !== port))}
              >
                ×
              </button>
            )}
          </h2>
          <Scope frames={updates.map(({ details }) => details[i])} />
        </section>
      ))}
      <p className="note">
        Click a wire to put a scope on it. The scopes sample the frames; the counters take them all.
      </p>
    </>
  );
}

function Scope({ frames }: { frames: readonly PortDetail[] }): ReactElement {
  const { kind, scatter, gains, symbols } = frames[frames.length - 1];
  const recent = <T,>(read: (frame: PortDetail) => readonly T[] | undefined, most = SAMPLES_KEPT): T[] =>
    frames
      .slice(-most)
      .flatMap((frame) => read(frame)?.slice(0, most) ?? [])
      .slice(-most);
  if (kind === "llrs") return <Histogram llrs={recent(({ numbers }) => numbers?.flat(), 8 * SAMPLES_KEPT)} />;
  if (!scatter && !gains) {
    const values = frames.map((frame) =>
      symbols && kind !== "flag"
        ? (frame.symbols?.filter(({ expected }) => expected !== undefined).length ?? 0)
        : (frame.symbols?.[0].value ?? frame.numbers?.[0][0] ?? 0),
    );
    const label = symbols && kind !== "flag" ? "Wrong symbols in each frame" : "Its value in each frame";
    return (
      <figure>
        <Trend label={label} values={values} isRate={false} />
        <figcaption>{label}.</figcaption>
      </figure>
    );
  }
  const sent = new Map(
    recent((frame) => frame.scatter?.sent).map((point) => [`${point.re} ${point.im}`, point]),
  );
  const isHeld = gains?.every((gain) => gain === gains[0]);
  return (
    <>
      {scatter && (
        <Scatter
          caption={scatter.caption}
          points={recent((frame) => frame.scatter?.points)}
          sent={[...sent.values()]}
          isPaired={false}
        />
      )}
      {gains &&
        (isHeld ? (
          <Gains gains={frames.map((frame) => frame.gains?.[0] ?? 0)} over="frames" />
        ) : (
          <Gains gains={gains} />
        ))}
    </>
  );
}
