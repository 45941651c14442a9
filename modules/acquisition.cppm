/// Scores of what is worth trying next, and the search for their best feasible point.
export module nninf.acquisition;

export import :criteria;
export import :front;
export import :functions;
export import :hypervolume;
export import :search;
