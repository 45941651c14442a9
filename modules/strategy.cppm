/// The one search loop: opening design, trust region, restarts, pending trials, failures and the working set.
export module nninf.strategy;

export import :column;
export import :dataset;
export import :blocks;
export import :campaigns;
export import :cost;
export import :guess;
export import :other_labels;
export import :outlook;
export import :criterion_rules;
export import :failure;
export import :constraints;
export import :ehvi;
export import :utility;
export import :screening;
export import :spacing;
export import :strategy;
export import :preference;
export import :trust_region;
export import :untried_points;
export import :working_set;
