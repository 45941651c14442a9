import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { engine } from "../engine/client";
import { useSaved } from "../engine/useSaved";
import { Backup } from "../ui/Backup";
import { route } from "../ui/route";
import { Choosing } from "./Choosing";
import { Ending } from "./Ending";
import { Picks, Ratings } from "./History";
import { Linked } from "./Linked";
import { useShortcuts } from "./useShortcuts";
import "./taste.css";

function Play(): JSX.Element {
  const { view, failure, change } = useSaved("taste", () => engine.taste.read());
  const busy = useRef(false);
  useShortcuts();

  /** One action at a time: a second press would apply to pictures that the visitor has not seen. */
  const act = (call: Parameters<typeof change>[0]): void => {
    if (busy.current) return;
    busy.current = true;
    void change(call).finally(() => (busy.current = false));
  };
  const restart = (): void => {
    const lost = view?.ratings.length === 0 ? "choices" : "choices and earlier ratings";
    if (!confirm(`Forget all your ${lost}, and start again?`)) return;
    act(() => engine.taste.restart());
    scrollTo({ top: 0 });
  };

  if (failure) {
    return (
      <div class="failure" role="alert">
        <h1>Your saved choices could not be opened</h1>
        <p class="aside">{failure}</p>
        <button onClick={restart}>Start again</button>
      </div>
    );
  }
  if (!view) return <p class="waiting">Loading the optimiser…</p>;

  const undo = (
    <button
      class="quiet"
      aria-keyshortcuts="U"
      aria-disabled={!view.canUndo}
      onClick={() => act(() => engine.taste.undo())}
    >
      Undo <kbd aria-hidden="true">U</kbd>
    </button>
  );
  const history = (
    <>
      {view.choices.length > 0 && (
        <Backup what="your choices" fileName="choices.jsonl" content={() => engine.taste.text()} />
      )}
      <Picks view={view} onRestart={restart} />
      {view.ratings.length > 0 && <Ratings ratings={view.ratings} />}
    </>
  );
  return view.ending ? (
    <Ending
      opinion={view.ending}
      choices={view.choices}
      undo={undo}
      history={history}
      onExtend={() => act(() => engine.taste.extend())}
    />
  ) : (
    <Choosing
      view={view}
      undo={undo}
      history={history}
      onAnswer={(answer) => act(() => engine.taste.answer(view.scenes, answer))}
      onResize={(size) => act(() => engine.taste.resize(size))}
    />
  );
}

export function TasteView(): JSX.Element {
  const link = route.value.slice(1).join("/");
  return route.value[0] === "taste" && link ? <Linked text={link} /> : <Play />;
}
