import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { engine } from "../engine/client";
import { useLatest } from "../engine/useLatest";
import { useSaved } from "../engine/useSaved";
import { Picture, urgentPicturesPainted } from "../picture/Picture";
import { Backup } from "../ui/Backup";
import { Gallery, Traits } from "./History";
import { Best, Guess, Reasons } from "./Thoughts";
import "./taste.css";

const RATINGS = ["No", "Meh", "Fine", "Good", "Love it"];

/** A key presses the button that names it in `aria-keyshortcuts`. */
function useShortcuts(): void {
  useLayoutEffect(() => {
    const press = ({ key, repeat, ctrlKey, metaKey, altKey }: KeyboardEvent): void => {
      if (repeat || ctrlKey || metaKey || altKey) return;
      const button = document.querySelector<HTMLElement>(
        `[aria-keyshortcuts="${CSS.escape(key.toUpperCase())}"]`,
      );
      button?.animate({ background: ["var(--model-wash)", "var(--card)"] }, 350);
      button?.click();
    };
    addEventListener("keydown", press);
    return () => removeEventListener("keydown", press);
  }, []);
}

export function TasteView(): JSX.Element {
  const { view, failure, change } = useSaved("taste", () => engine.taste.read());
  const opinion = useLatest(
    async () => view && urgentPicturesPainted().then(() => engine.taste.opinion()),
    [view],
  );
  const busy = useRef(false);
  useShortcuts();

  /** One action at a time: a second press would apply to a picture that the visitor has not seen. */
  const act = (call: Parameters<typeof change>[0]): void => {
    if (busy.current) return;
    busy.current = true;
    void change(call).finally(() => (busy.current = false));
  };
  const restart = (): void => {
    if (confirm("Forget all your ratings and start again?")) act(() => engine.taste.restart());
  };

  if (failure) {
    return (
      <div class="failure" role="alert">
        <h1>Your saved ratings could not be opened</h1>
        <p class="aside">{failure}</p>
        <button onClick={restart}>Start again</button>
      </div>
    );
  }
  if (!view) return <p class="waiting">Loading the optimiser…</p>;

  return (
    <div class="columns taste">
      <section class="easel">
        <h1>How much do you like this one?</h1>
        <Picture scene={view.scene} urgent />
        <div class="verdict">
          <div class="ratings" role="group" aria-label="Your rating">
            {RATINGS.map((word, index) => (
              <button
                key={word}
                aria-keyshortcuts={String(index + 1)}
                onClick={() => act(() => engine.taste.rate(view.id, index + 1))}
              >
                <b>{index + 1}</b> {word}
              </button>
            ))}
          </div>
          <div class="row">
            <button
              class="quiet"
              aria-keyshortcuts="U"
              aria-disabled={!view.canUndo}
              onClick={() => act(() => engine.taste.undo())}
            >
              Undo <kbd aria-hidden="true">U</kbd>
            </button>
            <button class="quiet" aria-keyshortcuts="S" onClick={() => act(() => engine.taste.skip())}>
              Skip <kbd aria-hidden="true">S</kbd>
            </button>
          </div>
        </div>
        {view.gallery.length > 0 && (
          <Backup what="your ratings" fileName="ratings.jsonl" content={() => engine.taste.text()} />
        )}
      </section>
      <div class="margin">
        <Guess guess={opinion?.guess} last={view.gallery.at(-1)} />
        <Reasons reasons={opinion?.reasons ?? []} />
        <Best best={opinion?.best} />
      </div>
      <Gallery view={view} onRestart={restart} />
      <Traits view={view} />
    </div>
  );
}
