/// Ask and tell, and the methods that assemble the other modules into a search.
export module nninf.optimizer;

export import :history;
export import :method;
export import :options;
