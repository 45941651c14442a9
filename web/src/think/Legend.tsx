import type { JSX } from "preact";

/** Each entry's key is the class that draws its swatch. An entry with no text is left out. */
export function Legend(entries: Record<string, string | false | undefined>): JSX.Element {
  return (
    <ul class="legend">
      {Object.entries(entries).map(
        ([kind, text]) =>
          text && (
            <li key={kind} class={kind}>
              {text}
            </li>
          ),
      )}
    </ul>
  );
}
