// The choice of function and of method.
import type { JSX } from "preact";
import { Segments } from "../../ui/controls";
import { flatLandscape, randomLandscape } from "../landscape";
import { METHODS } from "./methods";
import { canUndoDrawing, configure, isDrawn, replaceLandscape, settings, undoDrawing } from "./state";

const MODES = [
  ["draw", "Draw it"],
  ["answer", "Answer by hand"],
] as const;
const INPUTS = [
  [1, "One input"],
  [2, "Two inputs"],
] as const;

function replace(heights: number[]): void {
  if (!isDrawn.value || confirm("Erase the landscape that you have drawn?")) replaceLandscape(heights);
}

export function FunctionChoice(): JSX.Element {
  const { inputs, mode } = settings.value;
  return (
    <div class="row choices">
      <Segments
        label="How you answer"
        options={MODES}
        value={mode}
        onChange={(mode) => configure({ mode })}
      />
      <Segments label="Inputs" options={INPUTS} value={inputs} onChange={(inputs) => configure({ inputs })} />
      {mode === "draw" && (
        <>
          <button class="link" onClick={() => replace(randomLandscape(inputs, Date.now()))}>
            New hills
          </button>
          <button class="link" onClick={() => replace(flatLandscape(inputs))}>
            Flatten
          </button>
          <button class="link" aria-disabled={!canUndoDrawing.value} onClick={undoDrawing}>
            Undo drawing
          </button>
        </>
      )}
    </div>
  );
}

export function MethodChoice(): JSX.Element {
  const { method } = settings.value;
  return (
    <section class="method">
      <Segments
        label="Method"
        options={METHODS.map(({ name, label }) => [name, label] as const)}
        value={method}
        onChange={(method) => configure({ method })}
      />
      <p class="aside">{METHODS.find(({ name }) => name === method)?.note}</p>
    </section>
  );
}
