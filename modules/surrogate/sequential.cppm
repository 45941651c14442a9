export module nninf.surrogate:sequential;

import nninf.standard;
import nninf.tensor_autodiff;
import :layers;

export namespace nninf {

/// A network g_θ of layers in a row. θ is the weights of its unfrozen layers, end to end. Cheap to copy.
class Sequential {
 public:
  /// No layers yet. `input` is the shape of one sample.
  explicit Sequential(Shape input) : input_(std::move(input)) {}
  /// Hidden layers of the given widths, then one linear output.
  static Sequential dense(std::size_t inputs, std::span<const std::size_t> hidden,
                          std::string_view activation, Random& random);

  /// Requires a layer made for `output()`.
  void add(Layer layer) { layers_.push_back(std::move(layer)); }
  [[nodiscard]] const std::vector<Layer>& layers() const { return layers_; }
  [[nodiscard]] const Shape& input() const { return input_; }
  [[nodiscard]] const Shape& output() const { return layers_.empty() ? input_ : layers_.back().output; }

  /// One row of outputs for each row of inputs. `probes` gains one entry for each tensor of θ.
  [[nodiscard]] autodiff::Variable forward(const autodiff::Variable& inputs,
                                           std::vector<Probe>& probes) const;
  [[nodiscard]] autodiff::Variable forward(const autodiff::Variable& inputs) const;
  /// The outputs, row after row, in bounded memory.
  [[nodiscard]] Vector predict(const Tensor& inputs) const;
  /// How many rows one pass should take, so that what it records stays small.
  [[nodiscard]] std::size_t rows_per_pass() const;

  /// The tensors of θ.
  [[nodiscard]] std::vector<autodiff::Variable> weights() const;
  [[nodiscard]] Vector parameters() const;
  void set_parameters(std::span<const double> parameters);

 private:
  Shape input_;
  std::vector<Layer> layers_;
};

/// The elements of all the tensors, end to end.
Vector concatenate(const std::vector<autodiff::Variable>& tensors);
/// The inverse of `concatenate`: tensors in the shapes of `like`.
std::vector<autodiff::Variable> split(std::span<const double> values,
                                      const std::vector<autodiff::Variable>& like);

}  // namespace nninf
