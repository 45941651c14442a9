/// The one posterior: mean, σ, explanations and leave-one-out, all from the influence of each result.
export module nninf.influence;

export import :borrowing;
export import :combinations;
export import :damped;
export import :kernel_posterior;
export import :kernel_surrogate;
export import :model;
export import :paper_surrogate;
export import :posterior;
export import :preferences;
export import :replicates;
export import :sampled;
export import :suspects;
export import :exact;
export import :extrapolation;
