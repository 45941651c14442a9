export module nninf.surrogate:inputs;

import nninf.space;
import nninf.standard;
import nninf.tensor_autodiff;
import :layers;

export namespace nninf {

/// The branch network sees (input − centre) · scale, so that a region of any size looks alike to it.
struct Frame {
  Vector centre;
  Vector scale;
  Tensor axes{};  ///< if not empty, input − centre is first taken along these rows
};

/// A point as a model sees it: a number is its coordinate, and a choice is one indicator for each label, or
/// else the components of its descriptors. Cheap to copy.
class ModelInputs {
 public:
  struct Input {
    std::size_t coordinate;
    std::size_t group;  ///< inputs of one group share a lengthscale; groups count up from 0
    bool of_choice;
    std::optional<std::size_t> facet{};  ///< of a descriptor
  };
  /// A choice with descriptors. Its inverse lengthscale is shared out among facets: first the label itself,
  /// which has no input, and then runs of components. Facets count up from 0 through all such choices.
  struct Described {
    std::size_t coordinate;
    std::size_t group;
    std::size_t first_facet;
    Vector variances;  ///< of its facets
  };

  explicit ModelInputs(Encoding encoding);

  [[nodiscard]] const std::vector<Input>& all() const { return *inputs_; }
  [[nodiscard]] const std::vector<Described>& described() const { return described_; }
  [[nodiscard]] std::size_t width() const { return inputs_->size(); }
  [[nodiscard]] std::size_t groups() const { return inputs_->back().group + 1; }
  [[nodiscard]] std::size_t facets() const;
  [[nodiscard]] const Encoding& encoding() const { return encoding_; }

  /// A row of inputs for each point. A label that the space lacks sets none of them.
  [[nodiscard]] Tensor of(const Tensor& points) const;
  /// A gradient by the inputs, as one by the coordinates. It is zero for a choice.
  [[nodiscard]] Tensor by_coordinates(const Tensor& by_inputs) const;
  /// `of` as a network's first layer. It can be differentiated once.
  [[nodiscard]] Layer layer() const;
  /// Numbers are measured from `centre` in units of `radius`. A choice's inputs are only centred.
  [[nodiscard]] Frame frame(std::span<const double> centre, double radius) const;

 private:
  Encoding encoding_;
  std::shared_ptr<const std::vector<Input>> inputs_;
  std::vector<Described> described_;
};

}  // namespace nninf
