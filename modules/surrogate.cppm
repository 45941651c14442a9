/// What is believed of the objective before any result: networks, their inputs, and their tangent kernels.
export module nninf.surrogate;

export import :branch_network;
export import :external_features;
export import :facets;
export import :features;
export import :hyperparameters;
export import :inputs;
export import :kernel;
export import :layers;
export import :network_file;
export import :sequential;
export import :tangents;
export import :training;
export import :user_network;
export import :warp;
