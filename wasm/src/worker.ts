// The script of a browser's worker.
import { type Request, serve } from "./copy.js";

addEventListener(
  "message",
  ({ data }: MessageEvent<Request>) => void serve(data, (reply) => postMessage(reply)),
);
