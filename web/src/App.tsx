import type { ComponentType, JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { experimenter, searcher } from "./engine/client";
import { paintersStarted } from "./picture/painters";
import { TasteView } from "./taste/TasteView";
import { without } from "./ui/lists";
import { messageOf, notice, storageWorks, warnings } from "./ui/notices";
import { route } from "./ui/route";

const PAPER = "https://openreview.net/forum?id=B1l34C4tPB";

interface View {
  name: string;
  title: string;
  worker: typeof searcher;
  load: () => Promise<ComponentType>;
}

// The first view needs no plotting library, so the others are fetched on demand.
const VIEWS: View[] = [
  { name: "taste", title: "Your taste", worker: searcher, load: () => paintersStarted.then(() => TasteView) },
  {
    name: "think",
    title: "See it think",
    worker: searcher,
    load: async () => (await import("./think/ThinkView")).ThinkView,
  },
  {
    name: "experiment",
    title: "Your experiment",
    worker: experimenter,
    load: async () => (await import("./experiment/ExperimentView")).ExperimentView,
  },
];

function Loaded({ view }: { view: View }): JSX.Element {
  const [{ Content, failure }, setState] = useState<{ Content?: ComponentType; failure?: string }>({});
  useEffect(() => {
    document.title = `${view.title} · nninf`;
    Promise.all([view.load(), view.worker().started]).then(
      ([Content]) => setState({ Content }),
      (error) => setState({ failure: messageOf(error) }),
    );
  }, []);

  if (Content) return <Content />;
  if (!failure) return <p class="waiting">Loading the optimiser…</p>;
  return (
    <div class="failure" role="alert">
      <h1>The optimiser could not be loaded</h1>
      <p>
        Check your connection and reload. It needs Chrome or Edge 109, Firefox 120 or Safari 16.4, or later.
        Your saved work is untouched.
      </p>
      <p class="aside">{failure}</p>
      <button onClick={() => location.reload()}>Reload</button>
    </div>
  );
}

interface NoticeProps {
  text: string;
  isError?: boolean;
  dismiss: () => void;
}

function Notice({ text, isError, dismiss }: NoticeProps): JSX.Element {
  return (
    <div class={isError ? "notice error" : "notice"} role={isError ? "alert" : "status"}>
      <p>{text}</p>
      <button class="quiet" onClick={dismiss}>
        Dismiss
      </button>
    </div>
  );
}

function Notices(): JSX.Element {
  return (
    <div class="notices" aria-live="polite">
      {warnings.value.map((text, index) => (
        <Notice
          key={text}
          text={text}
          isError
          dismiss={() => (warnings.value = without(warnings.value, index))}
        />
      ))}
      {notice.value && <Notice {...notice.value} dismiss={() => (notice.value = undefined)} />}
    </div>
  );
}

export function App(): JSX.Element {
  const current = VIEWS.find(({ name }) => name === route.value[0]) ?? VIEWS[0];
  return (
    <>
      <header class="masthead">
        <p>
          <b>nninf</b> <span>finds the best in few tries</span>
        </p>
        <nav aria-label="Views">
          {VIEWS.map((view) => (
            <a key={view.name} href={`#${view.name}`} aria-current={view === current ? "page" : undefined}>
              {view.title}
            </a>
          ))}
        </nav>
      </header>
      <main>
        {!storageWorks.value && (
          <p class="banner" role="status">
            This browser is not letting the page save, so a reload will lose your work. Download what you want
            to keep.
          </p>
        )}
        <Loaded key={current.name} view={current} />
        <Notices />
      </main>
      <footer>
        A Gaussian process with a neural network’s kernel models the answers so far, and influence functions
        say how unsure it is. It all runs on your device, as C++ compiled to WebAssembly. Nothing is sent
        anywhere.
        <br />
        <a href={PAPER}>The paper</a>
        {import.meta.env.PROD && (
          <>
            {" · "}
            <a href="manual/index.html">Manual</a>
            {" · "}
            <a href="notices.txt">Licences</a>
          </>
        )}
      </footer>
    </>
  );
}
