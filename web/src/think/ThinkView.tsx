import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { engine } from "../engine/client";
import { useLatest } from "../engine/useLatest";
import { Segments } from "../ui/controls";
import { fixed, signed } from "../ui/format";
import { Curves } from "./Curves";
import { brush, type Point, valueAt } from "./landscape";
import { Maps } from "./Maps";
import { MethodPanel, RegretPanel } from "./Panel";
import { configure, landscape, observe, playUntil, question, reshape, settings } from "./state";
import type { Thought } from "./thinker";
import { Toolbar } from "./Toolbar";
import "./think.css";

const MODES = [
  ["draw", "Draw a landscape"],
  ["answer", "Answer by hand"],
] as const;
const INPUTS = [
  [1, "One input"],
  [2, "Two inputs"],
] as const;

const PROMPTS = {
  draw1:
    "Drag on the plot to reshape the landscape. The optimiser sees only the dots, and hunts for the summit.",
  draw2:
    "Drag on the first map to heap up hills. The optimiser sees only the dots, and hunts for the summit.",
  answer1: "Think of a curve. The orange line asks how high it is there: click that height on the plot.",
  answer2: "Think of a spot in the square. The orange ring asks how close it is: answer from 0 to 10.",
};

const STEP_MILLISECONDS = 350;

/** While playing, the landscape answers each query once the visitor has had time to see it. */
function usePlay(thought: Thought | undefined): void {
  const heights = landscape.value;
  const remaining = playUntil.value - question.value.observations.length;
  const due = heights && thought?.question === question.value && remaining > 0;
  useEffect(() => {
    if (!due) return;
    const step = (): void => observe(thought.next, valueAt(heights, thought.next));
    const timer = setTimeout(
      step,
      remaining > 10 ? STEP_MILLISECONDS : remaining > 1 ? STEP_MILLISECONDS / 3 : 0,
    );
    return () => clearTimeout(timer);
  }, [due, thought]);
}

function readout({ model, next, reason }: Thought, point?: Point, influences?: number[]): string {
  const name = (at: Point): string => at.map((x) => fixed(x, 2)).join(", ");
  const query = `The next query is at ${name(next)} (${reason}).`;
  if (!model) return query;
  if (!point || !influences?.length)
    return `${query} Point anywhere to see each observation’s influence there.`;
  const strongest = influences.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
  const here = (values: number[]): string => fixed(valueAt(values, point), 1);
  const belief = `${here(model.mean)} (95%: ${here(model.low)} to ${here(model.high)})`;
  return `At ${name(point)} it predicts ${belief}. Green observations raise that and rose ones lower it; the strongest gives ${signed(strongest, 2)}.`;
}

export function ThinkView(): JSX.Element {
  const { inputs, mode } = settings.value;
  const asked = question.value;
  const [spot, setSpot] = useState<Point>();

  // The worker's copy of the question is swapped for ours, so that `===` tells whether a thought is current.
  const latest = useLatest(
    async () => ({ ...(await engine.thinker.think(asked)), question: asked }),
    [asked],
  );
  const thought = latest?.question.inputs === inputs ? latest : undefined;
  const point = spot?.slice(0, inputs);
  const influences = useLatest(
    async () => point && thought?.model && engine.thinker.influences(point),
    [spot, thought],
  );
  usePlay(thought);

  const onAnswer = (value: number): void => {
    if (thought?.question === question.value) observe(thought.next, value);
  };
  const onBrush = (from: Point, to: Point): void => {
    if (landscape.value) reshape(brush(landscape.value, inputs, from, to));
  };
  const Figure = inputs === 1 ? Curves : Maps;

  return (
    <div class="columns think">
      <div class="stack">
        <section>
          <h1>You are the function</h1>
          <p class="lede">{PROMPTS[`${mode}${inputs}`]}</p>
        </section>
        <Toolbar onAnswer={onAnswer} />
        <section class="figures" aria-busy={thought?.question !== asked}>
          {thought && (
            <>
              <Figure
                {...{ thought, influences, spot, onAnswer, onBrush }}
                landscape={landscape.value}
                onPoint={setSpot}
              />
              <p class="aside readout" role="status">
                {readout(thought, point, influences)}
              </p>
            </>
          )}
        </section>
      </div>
      <div class="margin">
        <MethodPanel />
        <section>
          <h2>The function</h2>
          <Segments
            label="How you answer"
            options={MODES}
            value={mode}
            onChange={(mode) => configure({ mode })}
          />
          <Segments
            label="Inputs"
            options={INPUTS}
            value={inputs}
            onChange={(inputs) => configure({ inputs })}
          />
        </section>
        <RegretPanel />
      </div>
    </div>
  );
}
