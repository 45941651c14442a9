// All search runs here, off the page's thread.
import { expose } from "comlink";
import { init } from "nninf";
import { shelve, studies } from "../experiment/studies";
import { Taste, type TasteData, type TasteView } from "../taste/taste";
import { thinker } from "../think/thinker";
import { Saved } from "./saved";

const saved = new Saved<TasteData, TasteView, Taste>(
  "taste",
  (data) => new Taste(data),
  ({ study }) => shelve(study),
);

const engine = {
  start: () => init(),
  taste: {
    read: () => saved.read(),
    opinion: () => saved.model.opinion(),
    text: () => saved.model.save().study,
    rate: (id: number, rating: number) => saved.change((taste) => taste.rate(id, rating)),
    skip: () => saved.change((taste) => taste.skip()),
    undo: () => saved.change((taste) => taste.undo()),
    restart: () => saved.replace(),
  },
  thinker,
  studies,
};

export type Engine = typeof engine;

expose(engine);
