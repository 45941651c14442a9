/// What questions to the model return.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "trial.hpp"

namespace nninf {
inline namespace wrapper {

struct Range {
  double low = 0;
  double high = 0;
};

struct Prediction {
  double mean = 0;
  double sigma = 0;
};

struct TrialInfluence {
  TrialId id = 0;
  double influence = 0;
};

struct Importance {
  std::string name{};
  double share = 0;
};

/// The values of one setting that do about as well as the recommended one.
struct SettingWindow {
  std::string name{};
  Range range{};                ///< of a number
  std::vector<Value> values{};  ///< of a choice or a boolean
};

struct Recommendation {
  Params params{};
  OutcomeValues expected{};
  std::vector<std::pair<std::string, Range>> intervals{};
  std::vector<SettingWindow> window{};
  std::vector<std::string> at_bounds{};
  OutcomeValues negligible{};
  bool keeps_constraints = true;
};

}  // namespace wrapper

namespace detail {

inline Range range_in(const Json& json) { return {json.items.at(0).real(), json.items.at(1).real()}; }

/// Of two lists of numbers.
template <class Pair>
std::vector<Pair> zipped(const Json& json, const char* first, const char* second) {
  std::vector<Pair> pairs;
  for (const Json& each : json[first].items)
    pairs.push_back({each.real(), json[second].items.at(pairs.size()).real()});
  return pairs;
}

inline Recommendation recommendation_in(const Json& json, const Json& space) {
  const auto window_in = [&](const Json& window) -> SettingWindow {
    for (const Json& parameter : space["parameters"].items) {
      const std::string type = parameter["type"].string();
      if (parameter["name"].string() == window.key && (type == "choice" || type == "boolean"))
        return {window.key, {}, window.each(value_in)};
    }
    return {window.key, range_in(window)};
  };
  return {params_in(json["params"]),
          values_in(json["expected"]),
          json["intervals"].each([](const Json& each) { return std::pair(each.key, range_in(each)); }),
          json["window"].each(window_in),
          json["at_bounds"].each([](const Json& each) { return each.string(); }),
          values_in(json["negligible"]),
          json["keeps_constraints"].real() != 0};
}

}  // namespace detail
}  // namespace nninf
