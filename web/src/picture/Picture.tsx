import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { report } from "../ui/notices";
import { hang, paintLater } from "./painters";
import { describe, type Scene } from "./scene";

/** A picture is painted once, so it must bear some enlarging when the window changes. */
const LEAST_WIDTH = 120;

/** Keeps showing the last scene until the next one is painted. */
export function Picture({ scene }: { scene: Scene }): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);

  useLayoutEffect(() => {
    let wanted = true;
    paintLater(scene, Math.max(canvas.current?.clientWidth ?? 0, LEAST_WIDTH)).then((bitmap) => {
      if (wanted && canvas.current) hang(canvas.current, bitmap, scene);
      bitmap.close();
    }, report);
    return () => void (wanted = false);
  }, [JSON.stringify(scene)]);

  return <canvas ref={canvas} class="picture" role="img" aria-label={describe(scene)} />;
}
