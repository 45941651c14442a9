/// An external network's callbacks.
#include <cstddef>
#include <functional>
#include <new>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "boundary.hpp"

using namespace nninf;
using namespace nninf::c_api;

struct nninf_reply {  // NOLINT(readability-identifier-naming): named by nninf.h
  std::vector<Batch> batches;
  std::optional<std::string> failure;
  bool is_out_of_memory = false;
};

namespace {

nninf_batch view_of(const Batch& batch) { return {batch.rows, batch.columns, batch.values.data()}; }

std::vector<Batch> batches_in(nninf_reply reply) {
  if (reply.is_out_of_memory) throw std::bad_alloc();
  if (reply.failure) throw std::runtime_error(*reply.failure);
  return std::move(reply.batches);
}

}  // namespace

void nninf_reply_add(nninf_reply* reply, const double* values, size_t rows, size_t columns) {
  try {
    reply->batches.push_back({rows, columns});
    if (values != nullptr) reply->batches.back().values.assign(values, values + (rows * columns));
  } catch (...) {
    reply->is_out_of_memory = true;
  }
}

void nninf_reply_fail(nninf_reply* reply, const char* why) {
  try {
    reply->failure = why != nullptr ? why : "it gave no cause";
  } catch (...) {
    reply->is_out_of_memory = true;
  }
}

nninf_error* nninf_use_network(nninf_optimizer* optimizer, nninf_features features, nninf_gradients gradients,
                               void* context, int replace) {
  return guarded([&] {
    required(features, "features");
    ExternalNetwork network{.features = [features, context](const Batch& inputs) {
      const nninf_batch view = view_of(inputs);
      nninf_reply reply;
      features(&view, &reply, context);
      return batches_in(std::move(reply));
    }};
    if (gradients != nullptr) {
      network.gradients = [gradients, context](const Batch& inputs, const std::vector<Batch>& weights) {
        const nninf_batch view = view_of(inputs);
        std::vector<nninf_batch> groups;
        for (const Batch& group : weights) groups.push_back(view_of(group));
        nninf_reply reply;
        gradients(&view, groups.data(), groups.size(), &reply, context);
        std::vector<Batch> batches = batches_in(std::move(reply));
        if (batches.size() != 1)
          throw std::runtime_error("it gave " + std::to_string(batches.size()) + " batches, but must give 1");
        return std::move(batches.front());
      };
    }
    unwrap(optimizer).use_network(std::move(network), replace != 0);
  });
}
