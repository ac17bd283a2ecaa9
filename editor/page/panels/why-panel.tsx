import { type ReactElement, useState } from "react";
import type { SearchRequest, SoundGraph, Verdict } from "../../server/protocol.js";
import { useSearch } from "../server.js";
import { SearchStatus } from "./search-status.js";

export interface Finding {
  readonly route: "why" | "ablate";
  readonly verdict: Verdict;
  /** What it was worked out for. */
  readonly subject: string;
}

/** Changes whenever the answer would. */
export const subjectOf = (
  route: Finding["route"],
  sound: SoundGraph | undefined,
  { seed, counter, rare }: SearchRequest,
): string => JSON.stringify([route === "why" ? sound?.frameHash : sound?.sweepHash, seed, counter, rare]);

interface WhyProps {
  readonly sound: SoundGraph;
  readonly request: SearchRequest;
  readonly finding?: Finding;
  onFound(finding: Finding): void;
  onOpenFrame(index: number): void;
}

export function WhyPanel({ sound, request, finding, onFound, onOpenFrame }: WhyProps): ReactElement {
  const [target, setTarget] = useState("1e-4");
  const search = useSearch(subjectOf("why", sound, request));
  const start = async (route: Finding["route"]): Promise<void> => {
    const verdict = await search.start<Verdict>(route, { ...request, target: Number(target) || 0 });
    if (verdict) onFound({ route, verdict, subject: subjectOf(route, sound, request) });
  };
  const isOld = finding && finding.subject !== subjectOf(finding.route, sound, request);
  return (
    <>
      <div className="row">
        <button type="button" className="primary" onClick={() => start("why")}>
          Why
        </button>
        Which link loses the frames at this point?
      </div>
      <div className="row">
        <button type="button" className="primary" onClick={() => start("ablate")}>
          Ablate
        </button>
        <label>
          What is each block worth at{" "}
          <input className="short" value={target} onChange={({ target: input }) => setTarget(input.value)} />
        </label>
      </div>
      <SearchStatus search={search} />
      {finding && (
        <section aria-label="Verdict" className={isOld ? "old" : ""}>
          {isOld && <p className="warning">This is of the graph or the point as it was before.</p>}
          <p>{finding.verdict.heading}</p>
          <table>
            <tbody>
              {finding.verdict.rows.map(({ blocks, text, frame }) => (
                <tr key={`${blocks} ${text}`}>
                  <td>{blocks.join(" + ")}</td>
                  <td>{text}</td>
                  <td>
                    {frame !== undefined && !isOld && (
                      <button type="button" className="compact" onClick={() => onOpenFrame(frame)}>
                        Frame
                      </button>
                    )}
                  </td>
                </tr>
              ))}
            </tbody>
          </table>
          {finding.verdict.warnings.map((warning) => (
            <p className="warning" key={warning}>
              {warning}
            </p>
          ))}
        </section>
      )}
    </>
  );
}
