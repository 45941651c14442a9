/// How each observation moves a prediction, and the σ(x) that follows from it.
export module nninf.influence;

export import :damped;
export import :sampled;
