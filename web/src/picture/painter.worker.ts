import { expose, transfer } from "comlink";
import { drawLand } from "./land";
import { ASPECT, type Scene } from "./scene";
import { drawSky } from "./sky";
import { stageOf } from "./stage";
import { drawWater } from "./water";

function paint(scene: Scene, width: number): OffscreenCanvas {
  const canvas = new OffscreenCanvas(Math.round(width), Math.round(width / ASPECT));
  // The lake reads the picture back, which is slow from a canvas on the GPU.
  const pen = canvas.getContext("2d", { willReadFrequently: true });
  if (!pen) throw new Error("This browser could not draw the picture.");
  pen.scale(canvas.width / ASPECT, canvas.height);
  const stage = stageOf(pen, scene);
  drawSky(stage);
  drawLand(stage);
  drawWater(stage);
  return canvas;
}

const painter = {
  bitmap(scene: Scene, width: number): ImageBitmap {
    const bitmap = paint(scene, width).transferToImageBitmap();
    return transfer(bitmap, [bitmap]);
  },
  /** Calls take turns, so this answers once the earlier ones are done. */
  finish: (): void => undefined,
  png: (scene: Scene, width: number): Promise<Blob> => paint(scene, width).convertToBlob(),
};

export type Painter = typeof painter;

expose(painter);
