import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { useLatest } from "../../engine/useLatest";
import { engine } from "../../engine/client";
import { Heading } from "../Heading";
import { brush, type Point } from "../landscape";
import { useAnswer } from "../useAnswer";
import { FunctionChoice, MethodChoice } from "./Choices";
import { Curves } from "./Curves";
import { Maps } from "./Maps";
import { Regret } from "./Regret";
import type { Thought } from "./searcher";
import { answer, isOver, playing, reshape, run, settings, step } from "./state";
import { Toolbar } from "./Toolbar";
import { beliefAt, placeOf, reasonOf } from "./words";
import "./search.css";

const PROMPTS = {
  draw1:
    "The optimiser sees only the dots, and hunts for the summit. Drag on the plot to reshape the landscape, and it makes its queries again.",
  draw2:
    "The optimiser sees only the dots, and hunts for the summit. Drag on the first map to heap up hills, and it makes its queries again.",
  answer1: "Think of a curve. The orange line asks how high it is there: choose that height on the plot.",
  answer2: "Think of a spot in the square. The orange ring asks how close it is: answer from 0 to 10.",
};

/** Long enough to see where a query is before it is answered. */
const STEP_MILLISECONDS = 500;

function usePlay(thought: Thought | undefined, busy: boolean): void {
  const due = playing.value && !busy;
  useEffect(() => {
    if (!due) return;
    const timer = setTimeout(step, STEP_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [due, thought]);
}

function Query({ thought }: { thought: Thought }): JSX.Element {
  return (
    <p class="query" role="status" aria-live={playing.value ? "off" : "polite"}>
      <b>
        Query {thought.observations.length + 1} {isOver.value ? "would be" : "is"} at {placeOf(thought.next)}:{" "}
        {thought.reason}.
      </b>{" "}
      {reasonOf(thought)} {isOver.value && "The run ends here."}
    </p>
  );
}

/** The optimiser at work on a function that the visitor draws, or answers for. */
export function Search(): JSX.Element {
  const { inputs, mode } = settings.value;
  const [spot, setSpot] = useState<Point>();
  const { answer: latest, answered, busy } = useAnswer(run.value, (now) => engine.thinker.think(now));
  const thought = answered?.inputs === inputs ? latest : undefined;
  const point = spot?.slice(0, inputs);
  const influences = useLatest(
    async () => point && thought?.model && engine.thinker.influencesAt(point),
    [spot, thought],
  );
  usePlay(thought, busy);

  const onAnswer = (value: number): void => {
    if (thought && answered === run.value) answer({ point: thought.next, value });
  };
  const onBrush = (from: Point, to: Point, begins: boolean): void => {
    if (run.value.heights) reshape(brush(run.value.heights, inputs, from, to), begins);
  };
  const Figure = inputs === 1 ? Curves : Maps;

  return (
    <div class="search">
      <section class="opening">
        <Heading text="You are the function" />
        <p class="lede">{PROMPTS[`${mode}${inputs}`]}</p>
        <FunctionChoice />
      </section>
      <section class="figures" aria-busy={busy}>
        <Toolbar onAnswer={onAnswer} />
        {thought && (
          <>
            <Query thought={thought} />
            <Figure
              {...{ thought, influences, spot, onAnswer, onBrush }}
              landscape={run.value.heights}
              onPoint={setSpot}
            />
            <p class="aside readout" role="status" aria-live={playing.value ? "off" : "polite"}>
              {beliefAt(thought, point, influences)}
            </p>
          </>
        )}
      </section>
      <div class="margin">
        <MethodChoice />
        <Regret run={run.value} waiting={busy} />
      </div>
    </div>
  );
}
