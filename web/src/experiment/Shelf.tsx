import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { engine } from "../engine/client";
import { useLatest } from "../engine/useLatest";
import { counted } from "../ui/format";
import { report } from "../ui/notices";
import type { Listing } from "./studies";

export function Shelf(): JSX.Element | null {
  const [removed, setRemoved] = useState<string>();
  const listings = useLatest(() => engine.studies.list(), [removed]);
  const remove = ({ id, title }: Listing): void => {
    if (!confirm(`Delete the study of ${title}? This cannot be undone.`)) return;
    engine.studies.remove(id).then(() => setRemoved(id), report);
  };
  if (!listings?.length) return null;
  return (
    <section class="saved">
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
