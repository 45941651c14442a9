import type { JSX } from "preact";
import { route } from "../ui/route";
import { Guide } from "./guide/Guide";
import { addressOf, SEARCH, STEPS } from "./guide/steps";
import { Search } from "./search/Search";
import "./think.css";

export function ThinkView(): JSX.Element {
  const [, part] = route.value;
  const step = part === SEARCH ? undefined : (STEPS.find(({ name }) => name === part) ?? STEPS[0]);
  return (
    <div class="think">
      <nav class="path" aria-label="Steps">
        {STEPS.map((each, index) => (
          <a key={each.name} href={addressOf(each.name)} aria-current={each === step ? "step" : undefined}>
            <b>{index + 1}</b> <span>{each.label}</span>
          </a>
        ))}
        <a class="last" href={addressOf(SEARCH)} aria-current={step ? undefined : "step"}>
          Watch it search
        </a>
      </nav>
      {step ? <Guide step={step} /> : <Search />}
    </div>
  );
}
