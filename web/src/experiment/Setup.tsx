import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { engine } from "../engine/client";
import { useLatest } from "../engine/useLatest";
import { FileButton } from "../ui/controls";
import { counted } from "../ui/format";
import { report } from "../ui/notices";
import { toSpace } from "./draft";
import { SpaceForm } from "./SpaceForm";
import type { Listing } from "./studies";
import { useDrop } from "./useDrop";

async function start(create: () => Promise<string>): Promise<void> {
  try {
    location.hash = `experiment/${await create()}`;
  } catch (error) {
    report(error);
  }
}

const startFromFile = (file: File): void => void start(() => engine.studies.createFrom(file));

function Shelf(): JSX.Element | null {
  const [removed, setRemoved] = useState<string>();
  const listings = useLatest(() => engine.studies.list(), [removed]);
  const remove = ({ id, title }: Listing): void => {
    if (!confirm(`Delete the study of ${title}? This cannot be undone.`)) return;
    engine.studies.remove(id).then(() => setRemoved(id), report);
  };
  if (!listings?.length) return null;
  return (
    <section>
      <h2>Saved in this browser</h2>
      <ul class="shelf">
        {listings.map((listing) => (
          <li key={listing.id}>
            <a href={`#experiment/${listing.id}`}>{listing.title}</a>
            <p class="row spread aside">
              {counted(listing.results, "result")} ·{" "}
              {new Date(listing.changed).toLocaleString([], { dateStyle: "medium", timeStyle: "short" })}
              <button class="link" onClick={() => remove(listing)}>
                Delete
              </button>
            </p>
          </li>
        ))}
      </ul>
    </section>
  );
}

export function Setup(): JSX.Element {
  useDrop(startFromFile);
  return (
    <div class="columns">
      <div class="stack">
        <section>
          <h1>Plan your next experiments</h1>
          <p class="lede">
            Say what you can change, and nninf says what to try. Edit this example, or start it as it is.
          </p>
        </section>
        <SpaceForm onSubmit={(draft) => void start(() => engine.studies.create(toSpace(draft)))} />
      </div>
      <div class="margin">
        <Shelf />
        <section class="dropzone">
          <h2>Already have a file?</h2>
          <p class="aside">
            Drop a space file or a study here. A space file can also hold constraints, such as a mixture that
            sums to 100.
          </p>
          <FileButton label="Open a space or study file" onFile={startFromFile} />
        </section>
      </div>
    </div>
  );
}
