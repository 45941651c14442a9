import type { ComponentChildren, JSX } from "preact";
import { Chart } from "../../ui/Chart";
import { TOP } from "../landscape";
import { Legend } from "../Legend";
import { Dot, Influences, Region } from "../marks";
import { Overlay, Surface } from "../Surface";
import { ColourBar, contourPlot, MARGINS, type Shading } from "./contours";
import { type FigureProps, nextWithinSearched, stretched } from "./figure";

/** A 95% interval of this σ covers nearly all heights. */
const DEEPEST_SIGMA = 3;
const HEIGHTS = { full: TOP, ends: ["0", `${TOP}`] } satisfies Partial<Shading>;

interface MapProps extends Shading {
  title: string;
  /** The map is drawn again when this changes. */
  source: unknown;
  children: ComponentChildren;
}

function ShadedMap({ title, source, children, ...shading }: MapProps): JSX.Element {
  return (
    <section>
      <h2>{title}</h2>
      <Chart label={`Map: ${title}`} plot={(width) => contourPlot(shading, width)} inputs={[source]}>
        {children}
      </Chart>
      {shading.values && <ColourBar {...shading} />}
    </section>
  );
}

/** A function of two inputs, as four maps. */
export function Maps({ thought, landscape, influences, spot, onPoint, onBrush }: FigureProps): JSX.Element {
  const { model, next, region, acquisition, observations } = thought;
  const places = observations.map(({ point }) => point);
  const pointing = { spot, onPoint, margins: MARGINS };
  const ground = landscape ? "Hidden landscape" : "Your answers, by size";
  const marks = (sized = false): JSX.Element => (
    <>
      {region && <Region box={region} />}
      {observations.map(({ point, value }, index) => (
        <Dot key={index} at={point} radius={sized ? 2.5 + value : 3.5} kind="seen" />
      ))}
      <Dot at={next} radius={6} kind="next" />
      {spot && <Dot at={spot} radius={4.5} kind="probe" />}
    </>
  );
  return (
    <div>
      <Legend seen="Observations" ring="Next query" trusted={region && "Trust region"} />
      <div class="maps">
        <ShadedMap title={ground} source={landscape} values={landscape} colour="var(--soft)" {...HEIGHTS}>
          <Surface label={ground} {...pointing} onStroke={landscape && onBrush}>
            {marks(!landscape)}
          </Surface>
        </ShadedMap>
        <ShadedMap title="Mean" source={model} values={model?.mean} colour="var(--model)" {...HEIGHTS}>
          <Surface label="Mean" {...pointing}>
            {spot && influences && <Influences probe={spot} {...{ places, influences }} />}
            {marks()}
          </Surface>
        </ShadedMap>
        <ShadedMap
          title="Doubt, σ"
          source={model}
          values={model?.sigma}
          colour="var(--model)"
          full={DEEPEST_SIGMA}
          ends={["0", `${DEEPEST_SIGMA}+`]}
        >
          <Surface label="Doubt, σ" {...pointing}>
            {marks()}
          </Surface>
        </ShadedMap>
        <ShadedMap
          title={!acquisition ? "No acquisition" : region ? "Acquisition, magnified" : "Acquisition"}
          source={acquisition}
          values={acquisition && stretched(acquisition)}
          colour="var(--next)"
          full={1}
          ends={["less", "more wanted"]}
        >
          <Overlay margins={MARGINS}>
            {region && <rect class="region" width="100%" height="100%" />}
            <Dot at={nextWithinSearched(thought)} radius={6} kind="next" />
          </Overlay>
        </ShadedMap>
      </div>
    </div>
  );
}
