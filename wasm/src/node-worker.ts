// Under Node: how a worker is started, and the script that it runs.
import { parentPort, Worker, workerData } from "node:worker_threads";
import { type Request, serve } from "./copy.js";
import type { Spawn } from "./thinker.js";

const ROLE = "nninf's copy of a study";

export const spawnThread: Spawn = (hear, fail) => {
  const worker = new Worker(new URL(import.meta.url), { workerData: ROLE, execArgv: [] });
  worker.on("message", hear).on("error", fail);
  return {
    post(request) {
      worker.ref();
      worker.postMessage(request);
    },
    rest: () => worker.unref(),
    end: () => void worker.terminate(),
  };
};

if (workerData === ROLE)
  parentPort?.on(
    "message",
    (request: Request) => void serve(request, (reply) => parentPort?.postMessage(reply)),
  );
