export module nninf.space:descriptors;

import nninf.standard;
import nninf.tensor_autodiff;

export namespace nninf {

/// All that is kept of a table of descriptors: a few numbers for each row, which are centred, and whose
/// variances sum to 1 unless no column varies.
struct DescriptorSummary {
  static constexpr std::size_t most_components = 64;
  static constexpr double codes_per_deviation = 256;

  /// Fills `components`, which has a place for each deviation.
  void unpack(std::size_t row, std::span<double> components) const;

  std::size_t rows = 0;
  std::size_t columns = 0;
  std::size_t constant_columns = 0;
  std::size_t missing = 0;        ///< cells
  std::uint64_t fingerprint = 0;  ///< of the table as it was given
  Vector deviations{};            ///< of the components; there is at least one
  std::string codes{};            ///< row by row, as little-endian 16-bit integers
  Vector table{};                 ///< as it was given, if it is small
};

/// Numbers that describe each value of a choice: measured properties, or a model's embeddings. NaN is a
/// missing one. Constructors throw on an infinite number, or a table that is ragged or past the limits of
/// docs/descriptors.md. Immutable, and cheap to copy.
class Descriptors {
 public:
  /// None.
  Descriptors() = default;
  /// A row for each value.
  Descriptors(std::initializer_list<std::vector<double>> rows);
  Descriptors(const std::vector<std::vector<double>>& rows);  // NOLINT(google-explicit-constructor)
  /// The rows, one after another. They are read, and not copied.
  Descriptors(std::span<const double> values, std::size_t columns);
  Descriptors(std::span<const float> values, std::size_t columns);

  [[nodiscard]] bool empty() const { return !summary_; }
  /// Whether they were made from the same numbers.
  bool operator==(const Descriptors&) const;

 private:
  friend const DescriptorSummary& summary_of(const Descriptors& descriptors);
  friend Descriptors descriptors_from(DescriptorSummary summary);

  std::shared_ptr<const DescriptorSummary> summary_;
};

/// Requires some.
const DescriptorSummary& summary_of(const Descriptors& descriptors);
/// Throws unless the parts of the summary fit together.
Descriptors descriptors_from(DescriptorSummary summary);
/// What a space file has as a choice's "descriptors": a small table itself, or else its summary.
std::string to_json(const Descriptors& descriptors);

}  // namespace nninf

namespace nninf {

/// Fills in one row of a table.
using RowReader = std::function<void(std::size_t row, std::span<double> values)>;
DescriptorSummary summarise(std::size_t rows, std::size_t columns, const RowReader& read);

}  // namespace nninf
