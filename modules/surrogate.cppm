/// Networks, their training and their per-sample gradients, and the Gaussian-process baseline.
export module nninf.surrogate;

export import :branch_network;
export import :evidence;
export import :warp;
