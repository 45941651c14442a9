import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";

/** A step's title. It takes the focus, unless that is outside this view, so that Tab goes on from there. */
export function Heading({ text }: { text: string }): JSX.Element {
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => {
    const focused = document.activeElement;
    if (focused === document.body || focused?.closest(".think"))
      heading.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [text]);
  return (
    <h1 ref={heading} tabIndex={-1}>
      {text}
    </h1>
  );
}
