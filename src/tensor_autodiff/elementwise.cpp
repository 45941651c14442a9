// Branch-free loops that the compiler vectorises. Each fixes its order of operations, so that every
// instruction set gives the same bits, which the system's libm and vector libraries do not promise.
module;

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <span>

// One build runs on any x86-64: the loader picks the widest version that the processor has. It does so
// before ThreadSanitizer has started.
#ifdef __has_feature
#if __has_feature(thread_sanitizer)
#define NNINF_SANITIZES_THREADS
#endif
#endif
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(NNINF_SANITIZES_THREADS)
#define NNINF_WIDEST_VECTORS __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define NNINF_WIDEST_VECTORS
#endif

module nninf.tensor_autodiff;

namespace nninf {
namespace {

constexpr std::size_t lanes = 8;

// Adding this rounds a double to an integer, and leaves that integer in the low bits.
constexpr double rounder = 0x1.8p52;

/// The Taylor coefficients sign^k / (first + k · stride)!.
template <std::size_t Terms>
constexpr std::array<double, Terms> taylor(int first, int stride, double sign) {
  std::array<double, Terms> coefficients{};
  double coefficient = 1;
  int order = first;
  for (double& slot : coefficients) {
    slot = coefficient;
    for (int i = 0; i < stride; ++i) coefficient /= ++order;
    coefficient *= sign;
  }
  return coefficients;
}

template <std::size_t Terms>
[[gnu::always_inline]] inline double polynomial(const std::array<double, Terms>& coefficients, double x) {
  double sum = coefficients.back();
#pragma clang loop unroll(full)
  for (std::size_t k = 2; k <= Terms; ++k) sum = (sum * x) + coefficients[Terms - k];
  return sum;
}

template <typename Term>
[[gnu::always_inline]] inline double sum_of(std::size_t count, Term term) {
  std::array<double, lanes> partial{};
  std::size_t i = 0;
  for (; i + lanes <= count; i += lanes) {
    for (std::size_t lane = 0; lane < lanes; ++lane) partial[lane] += term(i + lane);
  }
  double sum = ((partial[0] + partial[4]) + (partial[2] + partial[6])) +
               ((partial[1] + partial[5]) + (partial[3] + partial[7]));
  for (; i < count; ++i) sum += term(i);
  return sum;
}

NNINF_WIDEST_VECTORS double dot_loop(const double* a, const double* b, std::size_t count) {
  return sum_of(count, [=](std::size_t i) { return a[i] * b[i]; });
}

NNINF_WIDEST_VECTORS double distance_loop(const double* a, const double* b, std::size_t count) {
  return sum_of(count, [=](std::size_t i) { return (a[i] - b[i]) * (a[i] - b[i]); });
}

NNINF_WIDEST_VECTORS void add_loop(double* y, double scale, const double* x, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) y[i] += scale * x[i];
}

NNINF_WIDEST_VECTORS void root_loop(double* values, std::size_t count) {
#ifdef __clang__  // its std::sqrt may set errno, and so is not vectorised
  for (std::size_t i = 0; i < count; ++i) values[i] = __builtin_elementwise_sqrt(std::max(values[i], 0.0));
#else
  for (std::size_t i = 0; i < count; ++i) values[i] = __builtin_sqrt(std::max(values[i], 0.0));
#endif
}

// x = k π + r with |r| ≤ π/2, so sin x = (−1)^k sin r and cos x = (−1)^k cos r.
NNINF_WIDEST_VECTORS void sine_loop(const double* angles, double* sines, double* cosines, std::size_t count) {
  constexpr double pi_head = 0x1.921fb54p1;  // short enough that k · pi_head is exact
  constexpr double pi_tail = 0x1.10b4611a62633p-29;
  constexpr auto sine_terms = taylor<10>(1, 2, -1);
  constexpr auto cosine_terms = taylor<11>(0, 2, -1);
#pragma clang loop vectorize(assume_safety)
  for (std::size_t i = 0; i < count; ++i) {
    const double shifted = (angles[i] * std::numbers::inv_pi) + rounder;
    const double k = shifted - rounder;
    const double r = (angles[i] - (k * pi_head)) - (k * pi_tail);
    const std::uint64_t odd = __builtin_bit_cast(std::uint64_t, shifted) << 63U;
    const double sign = __builtin_bit_cast(double, odd | __builtin_bit_cast(std::uint64_t, 1.0));
    sines[i] = sign * r * polynomial(sine_terms, r * r);
    cosines[i] = sign * polynomial(cosine_terms, r * r);
  }
}

// x = k log 2 + r, so exp x = 2^k exp r. Arguments are held to the range of normal results.
NNINF_WIDEST_VECTORS void exp_loop(double* values, std::size_t count) {
  constexpr double ln2_head = 0x1.62e42feep-1;
  constexpr double ln2_tail = 0x1.a39ef35793c76p-33;
  constexpr std::uint64_t exponent_bias = 1023;
  constexpr auto terms = taylor<14>(0, 1, 1);
  for (std::size_t i = 0; i < count; ++i) {
    const double x = std::min(std::max(values[i], -708.0), 709.0);
    const double shifted = (x * std::numbers::log2e) + rounder;
    const double k = shifted - rounder;
    const std::uint64_t power = (__builtin_bit_cast(std::uint64_t, shifted) + exponent_bias) << 52U;
    values[i] = __builtin_bit_cast(double, power) * polynomial(terms, (x - (k * ln2_head)) - (k * ln2_tail));
  }
}

}  // namespace

double dot(std::span<const double> a, std::span<const double> b) {
  return dot_loop(a.data(), b.data(), a.size());
}

double squared_distance(std::span<const double> a, std::span<const double> b) {
  return distance_loop(a.data(), b.data(), a.size());
}

void add_scaled(std::span<double> y, double scale, std::span<const double> x) {
  add_loop(y.data(), scale, x.data(), y.size());
}

void sine_and_cosine(std::span<const double> angles, std::span<double> sines, std::span<double> cosines) {
  sine_loop(angles.data(), sines.data(), cosines.data(), angles.size());
}

void take_roots(std::span<double> values) { root_loop(values.data(), values.size()); }
void exponentiate(std::span<double> values) { exp_loop(values.data(), values.size()); }

}  // namespace nninf
