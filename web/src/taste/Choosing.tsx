import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { engine } from "../engine/client";
import { Segments } from "../ui/controls";
import { Easel } from "./Easel";
import { Leanings } from "./Leanings";
import type { Opinion } from "./opinion";
import type { Answer, TasteView } from "./taste";
import { Favourite, Hindsight, Reasons } from "./Thoughts";

const SET_SIZES = [2, 3, 4].map((size) => [size, String(size)] as const);

interface ChoosingProps {
  view: TasteView;
  undo: JSX.Element;
  history: JSX.Element;
  onAnswer: (answer: Answer) => void;
  onResize: (size: number) => void;
}

export function Choosing({ view, undo, history, onAnswer, onResize }: ChoosingProps): JSX.Element {
  const { scenes, choices, goal } = view;
  const [opinion, setOpinion] = useState<Opinion>();
  return (
    <div class="columns taste">
      <section class="easel">
        <div class="row spread">
          <h1>Which do you like {scenes.length === 2 ? "more" : "most"}?</h1>
          <label class="progress aside">
            <progress value={choices.length} max={goal} />
            {goal - choices.length} to go
          </label>
        </div>
        <Easel scenes={scenes} onShown={() => engine.taste.opinion().then(setOpinion)} onAnswer={onAnswer}>
          <>
            {undo}
            <div class="row set-size">
              <span class="aside" aria-hidden="true">
                Pictures
              </span>
              <Segments label="Pictures" options={SET_SIZES} value={scenes.length} onChange={onResize} />
            </div>
          </>
        </Easel>
      </section>
      <div class="margin">
        <Hindsight choices={choices} />
        <Favourite opinion={opinion} />
        {opinion && <Reasons reasons={opinion.reasons} />}
      </div>
      <div class="stack">{history}</div>
      <Leanings opinion={opinion} choices={choices} />
    </div>
  );
}
