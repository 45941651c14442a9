/// Networks, their training and their per-sample gradients, and the Gaussian-process baseline.
export module nninf.surrogate;

export import :branch_network;
export import :estimate;
export import :evidence;
export import :gaussian_process;
export import :layers;
export import :network_file;
export import :sequential;
export import :tangents;
export import :training;
export import :warp;
