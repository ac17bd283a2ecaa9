import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { folderWith, linkflow, linkflowJson, startLinkflow } from "../support/running.js";

test("design tells of ties, and refuses at once what cannot finish", () => {
  expect(linkflow("design nc-rscc-mimo --method exhaustive").stdout).toContain("225 pairs tie");
  expect(linkflow("design dgrsc-gsm --variant case2 --method exhaustive")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/92,378 patterns of 2\^95 words.*use --method best/),
  });
});

test("--save adds the winner as a variant and keeps the file's comments", () => {
  const folder = folderWith({
    "g.json": '{\n  // mine\n  "extends": "dgc-gsm",\n  "variables": { "positions": [1, 2, 3, 4] }\n}\n',
  });
  expect(linkflow("design g.json --save winner", folder).status).toBe(0);
  expect(readFileSync(join(folder, "g.json"), "utf8")).toContain("// mine");
  expect(linkflowJson("design g.json --variant winner --method evaluate", folder).best.choice).toEqual([
    1, 3, 5, 6,
  ]);
  expect(linkflow("design g.json --save winner", folder).status).toBe(2);
});

test("Ctrl-C gives the best so far", async () => {
  const { child, output, ended } = startLinkflow(
    "design dgrsc-gsm --set m=5 --set n=24 --set k1=14 --set k2=8 --set positions=random --method exhaustive --json",
  );
  await vi.waitUntil(() => output.stderr.includes("light words"), { timeout: 60_000 });
  child.kill("SIGINT");
  const { status, stdout } = await ended;
  expect([status, JSON.parse(stdout)]).toMatchObject([130, { finished: false, best: { exact: true } }]);
});

test("simulate ranks choices on the same frames", () => {
  const { ranking } = linkflowJson(
    "design dgc-gsm --method simulate --choice 1,2,3,4 --choice 5,6,7,8 --errors 300",
  );
  const { frames, choice, ber } = ranking[2];
  expect(ranking.map((score) => [score.frames, score.ber <= ber])).toEqual(Array(3).fill([frames, true]));
  expect(
    linkflowJson(`run dgc-gsm --set snr=6 --set positions=${choice} --errors inf --max-frames ${frames}`)
      .points[0].counters.total.ber,
  ).toBe(ber);
});

test("labeling scores the graph's mappers, and its winner scores the same once in the graph", () => {
  const { own, best } = linkflowJson("design drscc-ld --method labeling");
  expect([own.leastProduct, best.leastProduct >= 320]).toEqual([320, true]);
  expect(
    linkflowJson(`design drscc-ld --method labeling --set modem.tables=${JSON.stringify(best.tables)}`).own,
  ).toEqual(best);
});
