/// Tensors, linear algebra, portable random numbers and reverse-mode differentiation.
export module nninf.tensor_autodiff;

export import :elementwise;
export import :linalg;
export import :primitives;
export import :random;
export import :tensor;
export import :variable;
export import :watch;
