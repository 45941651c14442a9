export module nninf.surrogate:training;

import nninf.standard;
import nninf.tensor_autodiff;
import :sequential;

export namespace nninf {

/// Gradient descent with Kingma and Ba's moment estimates, which it keeps from step to step.
class Adam {
 public:
  /// Moves each parameter by up to about `rate`. Requires the same number of them each time.
  void step(std::span<double> parameters, std::span<const double> gradient, double rate);

 private:
  Vector mean_;
  Vector square_;
  double steps_ = 0;
};

/// (g(x) − y)², averaged over the rows of `outputs`, each of which has one target.
autodiff::Variable mean_squared_error(const autodiff::Variable& outputs, std::span<const double> targets);

struct TrainingPlan {
  std::size_t steps = 50;
  std::size_t batch = 16;
  double rate = 0.02;
};

/// Trains on random batches, continuing from the network's weights and from `adam`'s moments.
void train(Sequential& network, Adam& adam, const Tensor& inputs, std::span<const double> targets,
           const TrainingPlan& plan, Random& random);

}  // namespace nninf
