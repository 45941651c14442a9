/// Ask and tell, and the methods that assemble the other modules into a search.
export module nninf.optimizer;

export import :events;
export import :history;
export import :json;
export import :kernel_posterior;
export import :method;
export import :optimizer;
export import :options;
export import :posterior;
export import :trial;
export import :user_network;
