// The primitives that read by index: gather with its adjoint, and correlation with its two.
module;

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>

module nninf.tensor_autodiff;

namespace nninf::autodiff {
namespace {

std::span<const std::uint32_t> picks_for_row(const Picks& picks, std::size_t row) {
  const bool shared = picks.columns.size() == picks.narrow;
  return std::span(picks.columns).subspan(shared ? 0 : row * picks.narrow, picks.narrow);
}

// Correlation is the gradient by y of the form Σ y[f, p] · w[f, c, t] · x[c, p + offsets[t]]. That is linear
// in each of the three, so every derivative is the gradient of the same form by another of them.
constexpr std::size_t signal_slot = 0;
constexpr std::size_t tap_slot = 1;
constexpr std::size_t response_slot = 2;

/// Adds the gradient by slot `open` to `out`, for one row.
void contract_row(const Stencil& stencil, std::size_t open, const std::array<std::span<const double>, 3>& in,
                  std::span<double> out) {
  const std::size_t positions = stencil.positions();
  std::size_t tap = 0;
  for (std::size_t filter = 0; filter < stencil.filters; ++filter) {
    for (std::size_t channel = 0; channel < stencil.channels; ++channel) {
      for (const std::size_t offset : stencil.offsets) {
        const auto signal = [&](auto row) {
          return row.subspan((channel * stencil.length) + offset, positions);
        };
        const auto response = [&](auto row) { return row.subspan(filter * positions, positions); };
        if (open == response_slot) {
          add_scaled(response(out), in[tap_slot][tap], signal(in[signal_slot]));
        } else if (open == signal_slot) {
          add_scaled(signal(out), in[tap_slot][tap], response(in[response_slot]));
        } else {
          out[tap] = dot(signal(in[signal_slot]), response(in[response_slot]));
        }
        ++tap;
      }
    }
  }
}

/// The form's gradient by slot `open`. `next` and `last` fill the slots that follow it in a cycle.
Variable contract(const std::shared_ptr<const Stencil>& stencil, std::size_t open, const Variable& next,
                  const Variable& last) {
  const std::array widths{stencil->channels * stencil->length,
                          stencil->filters * stencil->channels * stencil->offsets.size(),
                          stencil->filters * stencil->positions()};
  Tensor out = Tensor::zeros(next.rows(), widths[open]);
  for (std::size_t i = 0; i < out.rows(); ++i) {
    std::array<std::span<const double>, 3> in;
    in[(open + 1) % 3] = next.value().row(i);
    in[(open + 2) % 3] = last.value().row(i);
    contract_row(*stencil, open, in, out.row(i));
  }
  return {std::move(out),
          {next, last},
          [stencil, open](const Variable& y, const Variable& up, std::size_t which) {
            return which == 0 ? contract(stencil, (open + 1) % 3, y.operand(1), up)
                              : contract(stencil, (open + 2) % 3, up, y.operand(0));
          }};
}

}  // namespace

Variable gather(const Variable& x, const std::shared_ptr<const Picks>& picks) {
  Tensor out = Tensor::zeros(x.rows(), picks->narrow);
  for (std::size_t i = 0; i < out.rows(); ++i) {
    const auto columns = picks_for_row(*picks, i);
    const auto from = x.value().row(i);
    const auto to = out.row(i);
    for (std::size_t j = 0; j < columns.size(); ++j) to[j] = from[columns[j]];
  }
  return {std::move(out), {x}, [picks](const Variable&, const Variable& up, std::size_t) {
            return scatter(up, picks);
          }};
}

Variable scatter(const Variable& x, const std::shared_ptr<const Picks>& picks) {
  Tensor out = Tensor::zeros(x.rows(), picks->wide);
  for (std::size_t i = 0; i < out.rows(); ++i) {
    const auto columns = picks_for_row(*picks, i);
    const auto from = x.value().row(i);
    const auto to = out.row(i);
    for (std::size_t j = 0; j < columns.size(); ++j) to[columns[j]] += from[j];
  }
  return {std::move(out), {x}, [picks](const Variable&, const Variable& up, std::size_t) {
            return gather(up, picks);
          }};
}

Variable correlate(const Variable& signals, const Variable& taps,
                   const std::shared_ptr<const Stencil>& stencil) {
  return contract(stencil, response_slot, signals, taps);
}

}  // namespace nninf::autodiff
