// All search runs here, off the page's thread.
import { expose } from "comlink";
import { init } from "nninf";
import { shelve, studies } from "../experiment/studies";
import type { Scene } from "../picture/scene";
import type { RatingsData } from "../taste/ratings";
import { type Answer, Taste, type TasteData, type TasteView } from "../taste/taste";
import { thinker } from "../think/thinker";
import { Saved } from "./saved";

const saved = new Saved<TasteData | RatingsData, TasteView, Taste>(
  "taste",
  (data) => new Taste(data),
  ({ study }) => shelve(study),
);

const engine = {
  start: (wasm?: string) => init(wasm),
  taste: {
    read: () => saved.read(),
    opinion: () => saved.model.opinion(),
    text: () => saved.model.save().study,
    ratingsText: () => saved.model.save().ratings?.study ?? "",
    foresee: (answer: Answer) => saved.model.foresee(answer),
    answer: (seen: Scene[], answer: Answer) => saved.change((taste) => taste.answer(seen, answer)),
    resize: (size: number) => saved.change((taste) => taste.resize(size)),
    extend: () => saved.change((taste) => taste.extend()),
    undo: () => saved.change((taste) => taste.undo()),
    restart: () => saved.replace(),
  },
  thinker,
  studies,
};

export type Engine = typeof engine;

expose(engine);
