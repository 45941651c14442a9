/// Spaces and options.
#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "trial.hpp"

namespace nninf {
inline namespace wrapper {

enum class Goal { minimize, maximize };

/// Make it with `real`, `integer`, `ordinal`, `choice`, `boolean` or `array`.
struct Parameter {
  std::string name;
  std::string keys;  ///< the others of its JSON, each after a comma
};

/// Make it with `constraint_of`.
struct Constraint {
  std::string formula;
};

struct Scale {
  bool log = false;
  double step = 0;
};

struct Objective {
  std::string name = "value";
  Goal goal = Goal::minimize;
  bool noisy = false;
};

struct Options {
  std::optional<Goal> goal{};
  std::uint64_t seed = 0;
  std::string method = "auto";
  std::optional<std::size_t> initial_samples{};
};

}  // namespace wrapper

namespace detail {

inline std::string range_keys(const char* type, double low, double high, Scale scale) {
  return R"(,"type":)" + to_json(type) + R"(,"low":)" + to_json(low) + R"(,"high":)" + to_json(high) +
         (scale.log ? R"(,"log":true)" : "") + (scale.step != 0 ? R"(,"step":)" + to_json(scale.step) : "");
}

template <class Values>
std::string list_keys(const char* type, const Values& values) {
  return R"(,"type":)" + to_json(type) + R"(,"values":)" +
         joined("[]", values, [](const auto& each) { return to_json(each); });
}

inline std::string goal_json(Goal goal) { return to_json(goal == Goal::maximize ? "maximize" : "minimize"); }

inline std::string options_json(const Options& options) {
  return R"({"goal":)" + (options.goal ? goal_json(*options.goal) : "null") + R"(,"seed":)" +
         std::to_string(options.seed) + R"(,"method":)" + to_json(options.method) + R"(,"initial_samples":)" +
         (options.initial_samples ? std::to_string(*options.initial_samples) : "null") + '}';
}

}  // namespace detail

inline namespace wrapper {

inline Parameter real(std::string name, double low, double high, Scale scale = {}) {
  return {std::move(name), detail::range_keys("real", low, high, scale)};
}
inline Parameter integer(std::string name, std::int64_t low, std::int64_t high, Scale scale = {}) {
  return {std::move(name),
          detail::range_keys("integer", static_cast<double>(low), static_cast<double>(high), scale)};
}
inline Parameter ordinal(std::string name, const std::vector<double>& values) {
  return {std::move(name), detail::list_keys("ordinal", values)};
}
inline Parameter choice(std::string name, const std::vector<std::string>& labels) {
  return {std::move(name), detail::list_keys("choice", labels)};
}
inline Parameter boolean(std::string name) { return {std::move(name), R"(,"type":"boolean")"}; }
inline Parameter array(std::string name, const std::vector<std::size_t>& shape, double low, double high) {
  const std::string sizes =
      detail::joined("[]", shape, [](std::size_t size) { return std::to_string(size); });
  return {std::move(name), detail::range_keys("array", low, high, {}) + R"(,"shape":)" + sizes};
}
inline Parameter with_guess(Parameter parameter, const Value& guess) {
  parameter.keys += R"(,"guess":)" + detail::value_json(guess);
  return parameter;
}
/// Such as "loading * hours <= 20".
inline Constraint constraint_of(std::string formula) { return {std::move(formula)}; }

/// A checked description of a search. Anything that the constructors cannot say, `from_json` can.
class Space {
 public:
  Space(std::initializer_list<Parameter> parameters) : Space(std::vector<Parameter>(parameters)) {}
  explicit Space(const std::vector<Parameter>& parameters, const std::vector<Constraint>& constraints = {},
                 const Objective& objective = {}) {
    using detail::to_json;
    const auto parameter_json = [](const Parameter& each) {
      return R"({"name":)" + to_json(each.name) + each.keys + '}';
    };
    const auto rule_json = [](const Constraint& each) {
      return R"({"formula":)" + to_json(each.formula) + '}';
    };
    *this = from_json(R"({"parameters":)" + detail::joined("[]", parameters, parameter_json) +
                      R"(,"constraints":)" + detail::joined("[]", constraints, rule_json) +
                      R"(,"objectives":[{"name":)" + to_json(objective.name) + R"(,"goal":)" +
                      detail::goal_json(objective.goal) + (objective.noisy ? R"(,"noisy":true}]})" : "}]}"));
  }

  /// Reads the space file format of docs/formats.md.
  static Space from_json(std::string_view text) {
    Space space;
    space.json_ = detail::text_of(nninf_check_space, std::string(text).c_str());
    return space;
  }
  [[nodiscard]] const std::string& to_json() const { return json_; }

 private:
  Space() = default;

  std::string json_;
};

}  // namespace wrapper
}  // namespace nninf
