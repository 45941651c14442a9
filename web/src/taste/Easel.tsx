// The pictures to choose from.
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { engine } from "../engine/client";
import { hang, paintFirst } from "../picture/painters";
import { describe, type Scene } from "../picture/scene";
import { ignoreSecondClick } from "../ui/doubleClicks";
import { report } from "../ui/notices";
import type { Answer } from "./taste";

/** While the visitor looks, it asks for the set that would follow each answer, and paints it. */
async function workAhead(size: number, width: number, signal: AbortSignal): Promise<void> {
  // One step at a time, so that an answer never waits behind more than one.
  for (const answer of [...Array(size).keys(), null]) {
    if (signal.aborted) return;
    for (const scene of await engine.taste.foresee(answer)) {
      if (!signal.aborted) await paintFirst(scene, width);
    }
  }
}

interface EaselProps {
  scenes: Scene[];
  /** Called once a set is in view. The work ahead waits for it. */
  onShown: () => Promise<void>;
  onAnswer: (answer: Answer) => void;
  /** The controls that stand beside "Can't say". */
  children: JSX.Element;
}

export function Easel({ scenes, onShown, onAnswer, children }: EaselProps): JSX.Element {
  const set = useRef<HTMLDivElement>(null);
  /** Present from when a set is in view until it is replaced. */
  const looking = useRef<AbortController>();

  useLayoutEffect(() => {
    const turn = new AbortController();
    const canvases = [...(set.current?.querySelectorAll("canvas") ?? [])];
    const width = canvases[0].clientWidth;
    const show = async (): Promise<void> => {
      const bitmaps = await Promise.all(scenes.map((scene) => paintFirst(scene, width)));
      if (turn.signal.aborted) return;
      scenes.forEach((scene, place) => hang(canvases[place], bitmaps[place], scene));
      looking.current = turn;
      await onShown();
      await workAhead(scenes.length, width, turn.signal);
    };
    show().catch(report);
    return () => {
      turn.abort();
      looking.current = undefined;
    };
  }, [JSON.stringify(scenes)]);

  /** An answer counts only for pictures that the visitor has seen. */
  const answer = (given: Answer, click: MouseEvent): void => {
    if (!looking.current) return;
    looking.current.abort();
    ignoreSecondClick(click);
    onAnswer(given);
  };

  return (
    <>
      <div ref={set} class="set" data-size={scenes.length} role="group" aria-label="Pick one">
        {scenes.map((scene, place) => (
          <button key={place} aria-keyshortcuts={String(place + 1)} onClick={(click) => answer(place, click)}>
            <canvas class="picture" role="img" aria-label={describe(scene)} />
            <kbd aria-hidden="true">{place + 1}</kbd>
          </button>
        ))}
      </div>
      <div class="row answers">
        <button aria-keyshortcuts="S" onClick={(click) => answer(null, click)}>
          Can’t say <kbd aria-hidden="true">S</kbd>
        </button>
        {children}
      </div>
    </>
  );
}
