/** The methods on show, each at its defaults. `dash` tells their lines apart without colour. */
export const METHODS = [
  {
    name: "auto",
    label: "Default",
    colour: "var(--model)",
    dash: undefined,
    note: "After five scattered queries it follows the mended σ. From ten on, it takes turns between a trust region round a good result and the whole space.",
  },
  {
    name: "nn-inf",
    label: "NN-INF",
    colour: "var(--lowers)",
    dash: "7 3",
    note: "The paper’s method: ten scattered queries, then a small trained network with the paper’s σ.",
  },
  {
    name: "gp-inf",
    label: "GP-INF",
    colour: "var(--next)",
    dash: "3 3",
    note: "Ten scattered queries, then a Gaussian process with the paper’s σ, which vanishes as the fit improves.",
  },
  {
    name: "gp-lcb",
    label: "GP-LCB",
    colour: "var(--raises)",
    dash: "9 3 2 3",
    note: "Ten scattered queries, then the same Gaussian process as GP-INF, with the mended σ.",
  },
  {
    name: "random",
    label: "Random",
    colour: "var(--soft)",
    dash: "1 4",
    note: "No model and no σ: each query ignores every answer.",
  },
] as const;

export type Method = (typeof METHODS)[number]["name"];
