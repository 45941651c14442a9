// What is drawn on a Surface. Places are fractions of the frame from its bottom left.
import type { JSX } from "preact";
import { signed } from "../ui/format";
import type { Box, Point } from "./landscape";

const across = ([x]: Point): string => `${100 * x}%`;
const down = ([, y]: Point): string => `${100 * (1 - y)}%`;

export function Dot({ at, radius, kind }: { at: Point; radius: number; kind: string }): JSX.Element {
  return <circle class={kind} cx={across(at)} cy={down(at)} r={radius} />;
}

export function Rule({ x, kind }: { x: number; kind: string }): JSX.Element {
  return <line class={kind} x1={across([x])} x2={across([x])} y2="100%" />;
}

/** A box of one input fills the frame's height. */
export function Region({ box: [[left, right], [bottom, top] = [0, 1]] }: { box: Box }): JSX.Element {
  const corner = [left, top];
  return (
    <rect
      class="region"
      x={across(corner)}
      y={down(corner)}
      width={`${100 * (right - left)}%`}
      height={`${100 * (top - bottom)}%`}
    />
  );
}

export function Caption({
  at,
  kind,
  lift,
  text,
}: {
  at: Point;
  kind: string;
  lift: number;
  text: string;
}): JSX.Element {
  const anchor = at[0] < 0.05 ? "start" : at[0] > 0.95 ? "end" : "middle";
  return (
    <text class={kind} x={across(at)} y={down(at)} dy={-lift} text-anchor={anchor}>
      {text}
    </text>
  );
}

/** Ties each observation to the probe. A halo's area grows with the influence, up to that of 4 units. */
export function Influences({
  probe,
  places,
  influences,
}: {
  probe: Point;
  places: Point[];
  influences: number[];
}): JSX.Element {
  const sizes = influences.map(Math.abs);
  const labelled = Math.max([...sizes].sort((a, b) => b - a).at(2) ?? 0, 0.05);
  return (
    <>
      {influences.slice(0, places.length).map((influence, index) => {
        const at = places[index];
        const weight = Math.sqrt(Math.min(sizes[index], 4) / 4);
        const radius = 4 + 18 * weight;
        return (
          <g key={index} class={influence < 0 ? "influence lowers" : "influence raises"}>
            <line
              x1={across(probe)}
              y1={down(probe)}
              x2={across(at)}
              y2={down(at)}
              opacity={weight}
              stroke-width={0.5 + 2 * weight}
            />
            <Dot at={at} radius={radius} kind="halo" />
            {sizes[index] >= labelled && (
              <Caption at={at} kind="amount" lift={radius + 4} text={signed(influence, 1)} />
            )}
          </g>
        );
      })}
      <Dot at={probe} radius={4.5} kind="probe" />
    </>
  );
}
