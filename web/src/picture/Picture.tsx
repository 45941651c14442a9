import { type Remote, wrap } from "comlink";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { report } from "../ui/notices";
import type { Painter } from "./painter.worker";
import { describe, type Scene } from "./scene";

function startPainter(): Remote<Painter> {
  return wrap(new Worker(new URL("./painter.worker.ts", import.meta.url), { type: "module" }));
}

// Two painters, so that the picture to rate never waits behind a gallery of thumbnails.
const foreground = startPainter();
const background = startPainter();

export const urgentPicturesPainted = (): Promise<void> => foreground.finish();
export const paintPoster = (scene: Scene): Promise<Blob> => background.png(scene, 3000);

/** Keeps showing the last scene until the next one is painted. */
export function Picture({ scene, urgent = false }: { scene: Scene; urgent?: boolean }): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const identity = JSON.stringify(scene);

  useLayoutEffect(() => {
    let wanted = true;
    const show = (bitmap: ImageBitmap): void => {
      const element = canvas.current;
      if (!wanted || !element) return bitmap.close();
      [element.width, element.height] = [bitmap.width, bitmap.height];
      element.getContext("bitmaprenderer")?.transferFromImageBitmap(bitmap);
      element.dataset.scene = identity;
    };
    const width = Math.max(canvas.current?.clientWidth ?? 0, urgent ? 720 : 120);
    const pixels = width * Math.min(devicePixelRatio, 2);
    const painting = urgent
      ? foreground.bitmap(scene, pixels)
      : urgentPicturesPainted().then(() => background.bitmap(scene, pixels));
    painting.then(show, report);
    return () => void (wanted = false);
  }, [identity]);

  return <canvas ref={canvas} class="picture" role="img" aria-label={describe(scene)} />;
}
