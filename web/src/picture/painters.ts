// The page's side of the painting workers.
import { type Remote, wrap } from "comlink";
import type { Painter } from "./painter.worker";
import type { Scene } from "./scene";

/** More pixels than this to a CSS pixel cost time and add nothing. */
const MOST_DENSITY = 2;
/** Room for a set on show, and for the set that would follow each answer to it. */
const KEPT = 32;
const POSTER_WIDTH = 3000;

function startPainter(): [painter: Remote<Painter>, started: Promise<void>] {
  const worker = new Worker(new URL("./painter.worker.ts", import.meta.url), { type: "module" });
  const painter = wrap<Painter>(worker);
  const started = new Promise<void>((resolve, reject) => {
    worker.addEventListener("error", () => reject(new Error("its painter did not start")));
    painter.finish().then(resolve, reject);
  });
  return [painter, started];
}

// Two painters, so that the pictures to choose from never wait behind a gallery of thumbnails.
const [foreground, foregroundStarted] = startPainter();
const [background, backgroundStarted] = startPainter();

export const paintersStarted = Promise.all([foregroundStarted, backgroundStarted]);
paintersStarted.catch(() => undefined); // only a view that paints need say so

/** The least recently wanted first. */
const kept = new Map<string, Promise<ImageBitmap>>();

const pixelsIn = (width: number): number => Math.round(width * Math.min(devicePixelRatio, MOST_DENSITY));

/** Paints at once, or finds the picture among the latest. It may be wanted again, so the caller leaves it open. */
export function paintFirst(scene: Scene, width: number): Promise<ImageBitmap> {
  const key = JSON.stringify([scene, pixelsIn(width)]);
  const painting = kept.get(key) ?? foreground.bitmap(scene, pixelsIn(width));
  kept.delete(key);
  kept.set(key, painting);
  painting.catch(() => kept.delete(key));
  for (const [oldKey, old] of [...kept].slice(0, -KEPT)) {
    kept.delete(oldKey);
    void Promise.allSettled([old.then((bitmap) => bitmap.close())]);
  }
  return painting;
}

/** Paints once the pictures that come first are done. */
export const paintLater = (scene: Scene, width: number): Promise<ImageBitmap> =>
  foreground.finish().then(() => background.bitmap(scene, pixelsIn(width)));

export const paintPoster = (scene: Scene): Promise<Blob> => background.png(scene, POSTER_WIDTH);

/** Puts a painted scene on a canvas, which names it in `data-scene`. */
export function hang(canvas: HTMLCanvasElement, bitmap: ImageBitmap, scene: Scene): void {
  [canvas.width, canvas.height] = [bitmap.width, bitmap.height];
  canvas.getContext("2d")?.drawImage(bitmap, 0, 0);
  canvas.dataset.scene = JSON.stringify(scene);
}
