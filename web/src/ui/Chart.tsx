import * as Plot from "@observablehq/plot";
import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";

interface ChartProps {
  /** What the chart shows, in words. */
  label: string;
  plot: (width: number) => Plot.PlotOptions;
  /** The chart is drawn again when one of these changes. */
  inputs: unknown[];
  /** Laid over the chart. */
  children?: ComponentChildren;
}

/** An Observable Plot that fills the width of its container. */
export function Chart({ label, plot, inputs, children }: ChartProps): JSX.Element {
  const holder = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(0);

  useLayoutEffect(() => {
    const measure = (): void => setWidth(holder.current?.clientWidth ?? 0);
    const observer = new ResizeObserver(() => requestAnimationFrame(measure));
    if (holder.current) observer.observe(holder.current);
    measure();
    return () => observer.disconnect();
  }, []);

  useLayoutEffect(() => {
    if (width === 0) return;
    const figure = Plot.plot({ width, style: { font: "inherit", overflow: "visible" }, ...plot(width) });
    // Plot labels its groups, which ARIA forbids without a role. The holder speaks for them all.
    for (const group of figure.querySelectorAll("[aria-label]")) group.removeAttribute("aria-label");
    holder.current?.replaceChildren(figure);
  }, [width, ...inputs]);

  return (
    <div class="chart">
      <div ref={holder} role="img" aria-label={label} />
      {children}
    </div>
  );
}
