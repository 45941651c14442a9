/** Shorter than anyone takes to judge what the first click has brought. */
const MILLISECONDS = 500;
/** A finger lands this far from its last place. */
const PIXELS = 24;

/** After a click that has answered, takes the second half of a double click or tap from whatever lies there by then. */
export function ignoreSecondClick(first: MouseEvent): void {
  if (first.detail === 0) return; // a key has pressed it
  const ignore = (next: MouseEvent): void => {
    if (next.detail === 0 || Math.hypot(next.clientX - first.clientX, next.clientY - first.clientY) > PIXELS)
      return;
    next.stopPropagation();
    next.preventDefault();
  };
  addEventListener("click", ignore, { capture: true, signal: AbortSignal.timeout(MILLISECONDS) });
}
