import type { JSX } from "preact";
import { Heading } from "../Heading";
import { addressOf, SEARCH, type Step, STEPS } from "./steps";
import "./guide.css";

/** One step of the path that says what an influence function is. */
export function Guide({ step }: { step: Step }): JSX.Element {
  const next = STEPS.at(STEPS.indexOf(step) + 1);
  return (
    <div class="guide">
      <section class="words">
        <Heading text={step.title} />
        {step.text}
        <p class="formula">{step.formula}</p>
      </section>
      <step.Figure />
      <section class="onward">
        <a class="button" href={addressOf(next?.name ?? SEARCH)}>
          {next ? `Next: ${next.label.toLowerCase()}` : "Next: watch it search"}
        </a>
        <p class="aside">{step.detail}</p>
      </section>
    </div>
  );
}
