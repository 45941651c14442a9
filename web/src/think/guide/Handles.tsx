// The dots, as elements over the chart, so that a pointer, a finger or the keyboard can work them.
import type { ComponentChildren, JSX } from "preact";
import { clamp } from "../../picture/noise";
import { fixed } from "../../ui/format";
import { replaced } from "../../ui/lists";
import { TOP } from "../landscape";
import { frameOf } from "../Surface";
import { colourOf, type Dot, DOTS } from "./dots";
import { MARGINS, toFraction, toHeight } from "./plots";

const KEY_STEPS: Record<string, number | undefined> = {
  ArrowUp: 0.25,
  ArrowRight: 0.25,
  ArrowDown: -0.25,
  ArrowLeft: -0.25,
  PageUp: 2,
  PageDown: -2,
  End: TOP,
  Home: -TOP,
};

const placeOf = ({ x, value }: Dot): { left: string; bottom: string } => ({
  left: `${100 * x}%`,
  bottom: `${100 * toFraction(value)}%`,
});

const styleOf = (dot: Dot, index: number): JSX.CSSProperties => ({ ...placeOf(dot), color: colourOf(index) });

function Frame({ children }: { children: ComponentChildren }): JSX.Element {
  return (
    <div class="handles" style={frameOf(MARGINS)}>
      {children}
    </div>
  );
}

/** Words above one dot, until the visitor has acted. */
export function Hint({ dot, text }: { dot: number; text: string }): JSX.Element {
  return (
    <Frame>
      <span class="hint" style={placeOf(DOTS[dot])} aria-hidden="true">
        {text}
      </span>
    </Frame>
  );
}

export function FixedDots(): JSX.Element {
  return (
    <Frame>
      {DOTS.map((dot, index) => (
        <span key={index} class="handle" style={styleOf(dot, index)} />
      ))}
    </Frame>
  );
}

interface Choosing {
  /** The visitor points at this dot, or has moved the focus to it. */
  onChoose?: (index: number) => void;
}

interface MovableProps extends Choosing {
  dots: Dot[];
  onChange: (dots: Dot[]) => void;
}

export function MovableDots({ dots, onChange, onChoose }: MovableProps): JSX.Element {
  const move = (index: number, value: number): void =>
    onChange(replaced(dots, index, { ...dots[index], value: clamp(value, 0, TOP) }));
  const drag = (index: number, event: JSX.TargetedPointerEvent<HTMLElement>): void => {
    const frame = event.currentTarget.parentElement?.getBoundingClientRect();
    if (frame && event.currentTarget.hasPointerCapture(event.pointerId))
      move(index, toHeight((frame.bottom - event.clientY) / frame.height));
  };
  const type = (index: number, event: KeyboardEvent): void => {
    const step = KEY_STEPS[event.key];
    if (!step) return;
    event.preventDefault();
    move(index, dots[index].value + step);
  };
  return (
    <Frame>
      {dots.map((dot, index) => (
        <span
          key={index}
          class="handle"
          style={styleOf(dot, index)}
          role="slider"
          tabIndex={0}
          aria-label={`Height of dot ${index + 1}`}
          aria-orientation="vertical"
          aria-valuemin={0}
          aria-valuemax={TOP}
          aria-valuenow={Number(fixed(dot.value, 2))}
          onFocus={() => onChoose?.(index)}
          onPointerEnter={() => onChoose?.(index)}
          onPointerDown={(event) =>
            event.button === 0 && event.currentTarget.setPointerCapture(event.pointerId)
          }
          onPointerMove={(event) => drag(index, event)}
          onKeyDown={(event) => type(index, event)}
        />
      ))}
    </Frame>
  );
}

interface RemovableProps extends Choosing {
  removed?: number;
  onRemove: (index?: number) => void;
}

export function RemovableDots({ removed, onRemove, onChoose }: RemovableProps): JSX.Element {
  return (
    <Frame>
      {DOTS.map((dot, index) => (
        <button
          key={index}
          class="handle"
          style={styleOf(dot, index)}
          aria-label={`Remove dot ${index + 1}`}
          aria-pressed={index === removed}
          onFocus={() => onChoose?.(index)}
          onPointerEnter={() => onChoose?.(index)}
          onClick={() => onRemove(index === removed ? undefined : index)}
        />
      ))}
    </Frame>
  );
}
