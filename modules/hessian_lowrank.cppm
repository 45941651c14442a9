/// Curvature as H ≈ P Pᵀ, learned or Gauss-Newton, with its pseudo-inverse or damped inverse.
export module nninf.hessian_lowrank;

export import :choices;
export import :marginal_likelihood;
export import :gauss_newton;
export import :learned;
