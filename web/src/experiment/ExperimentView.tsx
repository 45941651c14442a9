import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { route } from "../ui/route";
import { tabSignal } from "../ui/tabSignal";
import { Setup } from "./Setup";
import { Workbench } from "./Workbench";
import "./fields.css";
import "./findings.css";
import "./setup.css";
import "./trials.css";
import "./workbench.css";

/** Where this tab was, so that a visit to another view and back returns there. */
const lastPlace = tabSignal("study", "new");

export function ExperimentView(): JSX.Element {
  const [view, place = lastPlace.peek()] = route.value;
  useEffect(() => {
    if (view !== "experiment") return;
    lastPlace.value = place;
    history.replaceState(null, "", `#experiment/${place}`);
  }, [route.value]);
  return place === "new" ? <Setup /> : <Workbench key={place} id={place} />;
}
