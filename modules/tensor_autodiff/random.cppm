export module nninf.tensor_autodiff:random;

import nninf.standard;

export namespace nninf {

/// A seeded stream of random numbers, the same under every standard library. Cheap to create.
class Random {
 public:
  /// Streams of one seed are independent of each other.
  explicit Random(std::uint64_t seed, std::uint64_t stream = 0);

  std::uint64_t bits();
  /// In [0, 1).
  double uniform();
  double uniform(double low, double high) { return low + ((high - low) * uniform()); }
  double normal();
  /// In [0, count). Requires count > 0.
  std::size_t index(std::size_t count);
  /// min(count, population) distinct indices below `population`, in random order.
  std::vector<std::size_t> choose(std::size_t count, std::size_t population);

 private:
  std::uint64_t state_;
};

}  // namespace nninf
