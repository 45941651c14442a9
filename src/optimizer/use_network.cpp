/// Giving a study an external network, and going without it.
module;

#include <deque>
#include <functional>
#include <mutex>
#include <optional>
#include <string>
#include <utility>
#include <vector>

module nninf.optimizer;

import nninf.error;
import nninf.space;
import nninf.study;
import nninf.surrogate;
import :state;

namespace nninf {

void Optimizer::use_network(ExternalNetwork network, bool replace) {
  const std::scoped_lock lock(state_->mutex);
  State& state = *state_;
  if (state.options.network) {
    throw refusal(codes::unsupported, "network",
                  "network: an external one is given, but the study has an imported one, and takes only one");
  }
  Setup setup = state.setup_for(state.encoding.space(), state.ledger.earlier_params(), {}, network);
  const std::optional<NetworkRecord>& record = state.network_record;
  const bool is_same_space = record && record->encoding.space() == state.encoding.space();
  const bool is_known =
      is_same_space
          ? setup.external->matches(record->fingerprint)
          : record && !replace &&
                ExternalFeatures(network, ModelInputs(record->encoding)).matches(record->fingerprint);
  if (record && !is_known && !replace) {
    throw refusal(
        codes::study_differs, "network",
        "network: its features differ from those that the study was run with; give that network, or "
        "go on with this one by use_network with replace");
  }
  if (!is_known) {
    Fingerprint fingerprint = setup.external->fingerprint();
    state.text.append(fingerprint, state.journal);
    state.network_record = {std::move(fingerprint), setup.encoding};
  }
  state.network = std::move(network);
  state.adopt(std::move(setup));
}

void Optimizer::State::require_network() const {
  if (!network_record || network) return;
  throw refusal(codes::no_network, "network",
                "network: none is given, but the study was run with an external one, and needs it to choose "
                "trials; give it with use_network");
}

void Optimizer::State::warn_if_network_is_absent() {
  if (!network_record || network) return;
  notifier->warn_once(
      diagnostic_of(codes::no_network, "network",
                    "the study's external network is not given, so estimates are made without it"));
}

}  // namespace nninf
