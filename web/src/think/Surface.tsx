import type { ComponentChildren, JSX } from "preact";
import { useRef } from "preact/hooks";
import { clamp } from "../picture/noise";
import { ignoreSecondClick } from "../ui/doubleClicks";
import type { Point } from "./landscape";

const ARROWS: Record<string, Point | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

export interface Margins {
  marginTop: number;
  marginRight: number;
  marginBottom: number;
  marginLeft: number;
}

/** The style that lays an element over a chart's frame. */
export const frameOf = (margins: Margins): JSX.CSSProperties => ({
  inset: `${margins.marginTop}px ${margins.marginRight}px ${margins.marginBottom}px ${margins.marginLeft}px`,
});

/** Marks over a chart's frame that take no input. */
export function Overlay({
  margins,
  children,
}: {
  margins: Margins;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <div class="surface inert" style={frameOf(margins)}>
      <svg aria-hidden="true">{children}</svg>
    </div>
  );
}

/** Where the visitor points, as fractions of a chart's frame from its bottom left. */
export interface Pointing {
  spot?: Point;
  onPoint: (spot?: Point) => void;
}

interface SurfaceProps extends Pointing {
  label: string;
  margins: Margins;
  /** A finger only points, since it has no other way to. */
  onPress?: (spot: Point) => void;
  /** A press, and each move while pressed. */
  onStroke?: (from: Point, to: Point, begins: boolean) => void;
  children: ComponentChildren;
}

/** Covers a chart's frame, and takes the pointer, a finger, or the arrow keys and Enter. */
export function Surface({
  label,
  margins,
  spot,
  onPoint,
  onPress,
  onStroke,
  children,
}: SurfaceProps): JSX.Element {
  const held = useRef<Point>();
  const isTouched = useRef(false);

  const locate = ({ currentTarget, clientX, clientY }: JSX.TargetedMouseEvent<HTMLElement>): Point => {
    const { left, bottom, width, height } = currentTarget.getBoundingClientRect();
    return [clamp((clientX - left) / width), clamp((bottom - clientY) / height)];
  };
  const move = (event: JSX.TargetedPointerEvent<HTMLElement>): void => {
    const here = locate(event);
    onPoint(here);
    if (!held.current) return;
    onStroke?.(held.current, here, event.type === "pointerdown");
    held.current = here;
  };
  const hold = (event: JSX.TargetedPointerEvent<HTMLElement>): void => {
    if (event.button !== 0) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    isTouched.current = event.pointerType === "touch";
    held.current = locate(event);
    move(event);
  };
  const press = (event: JSX.TargetedMouseEvent<HTMLElement>): void => {
    if (!onPress || isTouched.current) return;
    ignoreSecondClick(event);
    onPress(locate(event));
  };
  const type = (event: KeyboardEvent): void => {
    const here = spot ?? [0.5, 0.5];
    const arrow = ARROWS[event.key];
    if (!arrow && event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    if (arrow) return onPoint(here.map((x, axis) => clamp(x + 0.025 * arrow[axis])));
    onPress?.(here);
    onStroke?.(here, here, true);
  };

  return (
    <div
      class={onStroke ? "surface drawable" : "surface"}
      style={frameOf(margins)}
      role="application"
      aria-label={`${label}. Arrow keys point${(onPress ?? onStroke) ? ", and Enter presses" : ""}.`}
      tabIndex={0}
      onPointerDown={hold}
      onPointerMove={move}
      onLostPointerCapture={() => (held.current = undefined)}
      onPointerLeave={({ pointerType }) => pointerType === "mouse" && onPoint(undefined)}
      onClick={press}
      onKeyDown={type}
    >
      <svg aria-hidden="true">{children}</svg>
    </div>
  );
}
