module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <exception>
#include <functional>
#include <numeric>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

module nninf.surrogate;

import nninf.error;
import nninf.study;
import nninf.tensor_autodiff;
import :checked_network;

namespace nninf {
namespace {

Error network_failure(std::string_view function, std::string_view what) {
  return refusal(codes::network_failed, fmt::format("network.{}", function),
                 fmt::format("network.{}: {}", function, what));
}

template <class Call>
auto reply_of(std::string_view function, const Call& call) {
  try {
    return call();
  } catch (const std::exception& error) {
    throw network_failure(function, fmt::format("it failed: {}", error.what()));
  } catch (...) {
    throw network_failure(function, "it threw an unknown exception");
  }
}

void check_reply(std::string_view function, std::string_view name, const Batch& reply, std::size_t rows,
                 std::size_t columns) {
  constexpr double largest = 1e100;  // its square must be finite
  if (reply.rows != rows || reply.columns != columns) {
    throw network_failure(function, fmt::format("{} has the shape [{}, {}], but must have [{}, {}]", name,
                                                reply.rows, reply.columns, rows, columns));
  }
  if (reply.values.size() != rows * columns) {
    throw network_failure(function, fmt::format("{} has {} values, but must have {} rows of {}", name,
                                                reply.values.size(), rows, columns));
  }
  for (std::size_t i = 0; i < reply.values.size(); ++i) {
    if (std::abs(reply.values[i]) < largest) continue;
    throw network_failure(function, fmt::format("{} has {} at [{}, {}], but must be finite and below {}",
                                                name, reply.values[i], i / columns, i % columns, largest));
  }
}

Batch batch_of(const Tensor& table) { return {table.rows(), table.columns(), copy_of(table.values())}; }

}  // namespace

Tensor columns_of(const Tensor& table, std::size_t first, std::size_t count) {
  Tensor part = Tensor::zeros(0, count);
  for (std::size_t i = 0; i < table.rows(); ++i) part.append_row(table.row(i).subspan(first, count));
  return part;
}

CheckedNetwork::CheckedNetwork(ExternalNetwork network) : network_(std::move(network)) {
  if (!network_.features)
    throw refusal(codes::missing, "network.features", "network.features: it is empty, but is required");
}

Tensor CheckedNetwork::features(const Tensor& inputs) {
  const std::vector<Batch> groups = reply_of("features", [&] { return network_.features(batch_of(inputs)); });
  if (widths_.empty()) {
    for (const Batch& group : groups) widths_.push_back(std::max<std::size_t>(group.columns, 1));
  }
  if (groups.empty() || groups.size() != widths_.size()) {
    throw network_failure("features",
                          fmt::format("it gave {} groups, but must give {}", groups.size(),
                                      widths_.empty() ? "at least 1" : std::to_string(widths_.size())));
  }
  Tensor all = Tensor::zeros(inputs.rows(), std::reduce(widths_.begin(), widths_.end()));
  for (std::size_t k = 0, first = 0; k < groups.size(); first += widths_[k++]) {
    check_reply("features", fmt::format("group {}", k), groups[k], inputs.rows(), widths_[k]);
    for (std::size_t i = 0; i < inputs.rows(); ++i)
      std::copy_n(&groups[k].values[i * widths_[k]], widths_[k], &all(i, first));
  }
  return all;
}

Tensor CheckedNetwork::gradients(const Tensor& inputs, const Tensor& weights) const {
  if (!network_.gradients) return Tensor(inputs.shape());
  std::vector<Batch> groups;
  for (std::size_t k = 0, first = 0; k < widths_.size(); first += widths_[k++])
    groups.push_back(batch_of(columns_of(weights, first, widths_[k])));
  Batch reply = reply_of("gradients", [&] { return network_.gradients(batch_of(inputs), groups); });
  check_reply("gradients", "its result", reply, inputs.rows(), inputs.columns());
  return {inputs.shape(), std::move(reply.values)};
}

}  // namespace nninf
