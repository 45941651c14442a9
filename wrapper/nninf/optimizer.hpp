/// The optimizer. Each member keeps the contract of the module's, in docs/cpp.md.
#pragma once

#include <nninf.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "answers.hpp"
#include "space.hpp"

namespace nninf {
inline namespace wrapper {

using BlackBox = std::function<double(const Params&)>;
using OutcomesBox = std::function<OutcomeValues(const Params&)>;
using Subscriber = std::function<void(const Event&)>;

/// Keeps a subscriber listening until it is ended or destroyed.
class [[nodiscard]] Subscription {
 public:
  Subscription() = default;
  explicit Subscription(std::shared_ptr<void> token) : token_(std::move(token)) {}
  void end() { token_.reset(); }

 private:
  std::shared_ptr<void> token_;
};

class Optimizer {
 public:
  explicit Optimizer(const Space& space, const Options& options = {})
      : Optimizer(nninf_create, space.to_json().c_str(), detail::options_json(options).c_str()) {}
  Optimizer(Optimizer&&) = default;
  Optimizer& operator=(Optimizer&&) = default;

  /// For the rest of the C API.
  [[nodiscard]] nninf_optimizer* handle() const { return handle_.get(); }

  Trial ask() { return ask(1).front(); }
  std::vector<Trial> ask(std::size_t count) { return trials_of(nninf_ask_json, count, nullptr); }
  Trial ask(const std::vector<Params>& candidates) { return ask(1, candidates).front(); }
  std::vector<Trial> ask(std::size_t count, const std::vector<Params>& candidates) {
    return trials_of(nninf_ask_json, count, points_json(candidates).c_str());
  }
  std::vector<Trial> ask_fixed(std::size_t count, const Params& fixed) {
    return trials_of(nninf_ask_fixed_json, count, detail::params_json(fixed).c_str(), nullptr);
  }

  void tell(TrialId id, double value, std::optional<double> standard_error = {}) {
    detail::check(nninf_tell(handle(), id, value, standard_error.value_or(0)));
  }
  template <class Real, class = std::enable_if_t<std::is_floating_point_v<Real>>>
  void tell(Real value, TrialId id, std::optional<double> standard_error = {}) = delete;
  void tell(TrialId id, const OutcomeValues& values, const OutcomeValues& standard_errors = {}) {
    detail::check(nninf_tell_json(handle(), id, detail::values_json(values).c_str(),
                                  detail::values_json(standard_errors).c_str()));
  }
  void prefer(TrialId winner, TrialId loser) { detail::check(nninf_prefer(handle(), winner, &loser, 1)); }
  void prefer(TrialId winner, const std::vector<TrialId>& losers) {
    detail::check(nninf_prefer(handle(), winner, losers.data(), losers.size()));
  }
  void fail(TrialId id, const std::string& why = "") {
    detail::check(nninf_fail_because(handle(), id, why.c_str()));
  }
  void cancel(TrialId id) { detail::check(nninf_cancel(handle(), id)); }
  void retract(TrialId id) { detail::check(nninf_retract(handle(), id)); }
  Trial add(const Params& params, double value, std::optional<double> standard_error = {}) {
    if (!std::isfinite(value)) return added(params, R"("state":"failed")");
    return added(params, R"("value":)" + detail::to_json(value) + R"(,"stderr":)" +
                             detail::to_json(standard_error.value_or(none)));
  }
  Trial add(const Params& params, const OutcomeValues& values, const OutcomeValues& standard_errors = {}) {
    return added(params, R"("values":)" + detail::values_json(values) + R"(,"stderrs":)" +
                             detail::values_json(standard_errors));
  }
  void change_space(const Space& space, const Params& so_far = {}) {
    detail::check(nninf_change_space(handle(), space.to_json().c_str(), detail::params_json(so_far).c_str()));
  }

  void run(const BlackBox& function, std::size_t budget, std::optional<double> target = {}) {
    run_any(function, budget, target);
  }
  void run(const OutcomesBox& function, std::size_t budget, std::optional<double> target = {}) {
    run_any(function, budget, target);
  }

  [[nodiscard]] std::optional<Trial> best() const {
    const detail::Json json = reply(nninf_best_json);
    return json.is_null ? std::nullopt : std::optional(detail::trial_in(json));
  }
  [[nodiscard]] std::vector<Trial> pareto() const { return trials_of(nninf_pareto_json); }
  [[nodiscard]] Trial trial(TrialId id) const { return detail::trial_in(reply(nninf_trial_json, id)); }
  [[nodiscard]] std::vector<Trial> trials() const { return trials_of(nninf_trials_json); }
  [[nodiscard]] std::vector<Trial> pending() const { return trials_of(nninf_pending_json); }
  [[nodiscard]] std::size_t count(Trial::State state) const {
    const std::vector<Trial> all = trials();
    return static_cast<std::size_t>(
        std::count_if(all.begin(), all.end(), [&](const Trial& each) { return each.state == state; }));
  }
  [[nodiscard]] double spent() const { return reply(nninf_spent_json).real(); }
  [[nodiscard]] Space space() const { return Space::from_json(detail::text_of(nninf_space_json, handle())); }

  [[nodiscard]] Recommendation recommend(const Params& fixed = {}) const {
    return detail::recommendation_in(reply(nninf_recommend_json, detail::params_json(fixed).c_str(), nullptr),
                                     reply(nninf_space_json));
  }
  [[nodiscard]] double chance_of_gain(std::optional<double> gain, std::size_t experiments,
                                      const std::string& outcome = "") const {
    return reply(nninf_chance_of_gain_json, gain.value_or(none), experiments, outcome.c_str(), nullptr,
                 nullptr)
        .real();
  }
  [[nodiscard]] std::vector<Prediction> predict(const std::vector<Params>& points, bool noise = false,
                                                const std::string& outcome = "") const {
    return detail::zipped<Prediction>(
        reply(nninf_predict_outcome_json, outcome.c_str(), points_json(points).c_str(), noise), "mean",
        "sigma");
  }
  [[nodiscard]] std::vector<Range> intervals(const std::vector<Params>& points, bool noise = false,
                                             const std::string& outcome = "") const {
    return detail::zipped<Range>(
        reply(nninf_intervals_outcome_json, outcome.c_str(), points_json(points).c_str(), noise), "low",
        "high");
  }
  /// A name in the place of `noise` would be taken for true.
  void predict(const std::vector<Params>& points, const char* outcome) const = delete;
  void intervals(const std::vector<Params>& points, const char* outcome) const = delete;
  [[nodiscard]] std::vector<TrialInfluence> explain(const Params& params,
                                                    const std::string& outcome = "") const {
    const detail::Json all =
        reply(nninf_explain_outcome_json, outcome.c_str(), detail::params_json(params).c_str());
    std::vector<TrialInfluence> own;
    for (const detail::Json& each : all.items) {
      if (each["campaign"].is_null) own.push_back({each["trial"]["id"].whole(), each["influence"].real()});
    }
    return own;
  }
  [[nodiscard]] std::vector<Importance> importance(const std::string& outcome = "") const {
    return reply(nninf_importance_outcome_json, outcome.c_str()).each([](const detail::Json& each) {
      return Importance{each["name"].string(), each["share"].real()};
    });
  }

  /// It must not throw, since an exception cannot cross the C API.
  Subscription subscribe(Subscriber subscriber) {
    const auto held = std::make_shared<std::pair<Subscriber, std::shared_ptr<nninf_subscription>>>(
        std::move(subscriber), nullptr);
    const nninf_subscriber hear = [](const char* event, void* context) noexcept {
      const Subscriber own = *static_cast<Subscriber*>(context);  // it may end its subscription
      own(detail::event_in(detail::parsed(event)));
    };
    held->second = detail::made_by(nninf_unsubscribe, nninf_subscribe, handle(), hear, &held->first);
    return Subscription(held);
  }
  std::vector<Diagnostic> take_diagnostics() {
    return reply(nninf_take_diagnostics_json).each(detail::diagnostic_in);
  }
  std::vector<std::string> take_warnings() {
    return reply(nninf_take_warnings_json).each([](const detail::Json& each) { return each.string(); });
  }

  [[nodiscard]] std::string save() const { return detail::text_of(nninf_save, handle()); }
  static Optimizer load(std::string_view text) { return {nninf_load, text.data(), text.size()}; }
  void keep_pending() { detail::check(nninf_keep_pending(handle())); }

 private:
  friend Optimizer open_study(const std::string& path, const Space& space, const Options& options);
  friend Optimizer open_study(const std::string& path);
  static constexpr double none = std::numeric_limits<double>::quiet_NaN();

  template <class... Parameters, class... Arguments>
  Optimizer(nninf_error* (*make)(Parameters...), Arguments... arguments)
      : handle_(detail::made_by(nninf_destroy, make, arguments...)) {}

  static std::string points_json(const std::vector<Params>& points) {
    return detail::joined("[]", points, detail::params_json);
  }
  template <class Function, class... Arguments>
  [[nodiscard]] detail::Json reply(Function function, Arguments... arguments) const {
    return detail::parsed(detail::text_of(function, handle(), arguments...));
  }
  template <class Function, class... Arguments>
  [[nodiscard]] std::vector<Trial> trials_of(Function function, Arguments... arguments) const {
    return reply(function, arguments...).each(detail::trial_in);
  }
  Trial added(const Params& params, const std::string& result) {
    return trials_of(nninf_add_json,
                     (R"([{"params":)" + detail::params_json(params) + ',' + result + "}]").c_str())
        .front();
  }
  template <class Box>
  void run_any(const Box& function, std::size_t budget, std::optional<double> target) {
    const std::string limits = R"({"budget":)" + std::to_string(budget) + R"(,"target":)" +
                               detail::to_json(target.value_or(none)) + '}';
    const auto run = detail::made_by(nninf_run_free, nninf_run_create, handle(), limits.c_str());
    for (detail::Json next;
         !(next = detail::parsed(detail::text_of(nninf_run_next_json, run.get(), nullptr, nullptr)))
              .is_null;) {
      const Trial trial = detail::trial_in(next);
      std::optional<decltype(function(trial.params))> result;
      try {
        result = function(trial.params);
      } catch (...) {
        cancel(trial.id);
        throw;
      }
      tell(trial.id, *result);
    }
  }

  std::shared_ptr<nninf_optimizer> handle_;
};

inline Optimizer open_study(const std::string& path, const Space& space, const Options& options) {
  return {nninf_open_study, path.c_str(), space.to_json().c_str(), detail::options_json(options).c_str()};
}
inline Optimizer open_study(const std::string& path, const Space& space) {
  return open_study(path, space, {});
}
inline Optimizer open_study(const std::string& path) {
  return {nninf_open_study, path.c_str(), nullptr, nullptr};
}

/// The best trial of a run of `budget` evaluations. Throws if the goal is to maximise, or if all fail.
inline Trial minimize(const BlackBox& function, const Space& space, std::size_t budget,
                      const Options& options = {}) {
  Optimizer optimizer(space, options);
  if (detail::parsed(detail::text_of(nninf_options_json, optimizer.handle()))["goal"].string() == "maximize")
    throw detail::refusal("invalid_value", "goal",
                          "goal: it is maximize, but minimize needs minimize; use Optimizer::run");
  optimizer.run(function, budget);
  TrialId best = 0;
  double value = 0;
  detail::check(nninf_best(optimizer.handle(), &best, &value));
  return optimizer.trial(best);
}

inline std::string report_html(const Optimizer& optimizer) {
  return detail::text_of(nninf_report_html, optimizer.handle());
}
inline std::string to_csv(const Optimizer& optimizer) {
  return detail::text_of(nninf_trials_csv, optimizer.handle());
}

}  // namespace wrapper
}  // namespace nninf
