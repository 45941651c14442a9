/// Settings, results and trials.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

#include "error.hpp"

namespace nninf {
inline namespace wrapper {

/// A number (real, integer, ordinal, boolean), a label (choice) or a flat array.
using Value = std::variant<double, std::string, std::vector<double>>;

/// One setting of every active parameter, by name.
class Params {
 public:
  struct Entry {
    Entry(std::string own_name, Value own_value) : name(std::move(own_name)), value(std::move(own_value)) {}
    template <class Number, class = std::enable_if_t<std::is_arithmetic_v<Number>>>
    Entry(std::string own_name, Number number)
        : name(std::move(own_name)), value(static_cast<double>(number)) {}
    bool operator==(const Entry& other) const { return name == other.name && value == other.value; }

    std::string name;
    Value value;
  };

  Params() = default;
  Params(std::initializer_list<Entry> entries) : entries_(entries) {}
  explicit Params(std::vector<Entry> entries) : entries_(std::move(entries)) {}

  [[nodiscard]] bool contains(std::string_view name) const { return find(name) != entries_.end(); }
  /// Each throws if `name` is absent or holds another kind of value.
  [[nodiscard]] const Value& at(std::string_view name) const {
    if (!contains(name)) throw refusal(name, "missing", "has no value here");
    return find(name)->value;
  }
  [[nodiscard]] double number(std::string_view name) const { return as<double>(name, "is not a number"); }
  [[nodiscard]] std::int64_t integer(std::string_view name) const {
    const double value = number(name);
    if (value != std::trunc(value) || std::abs(value) > 9e15)
      throw refusal(name, "invalid_value", "is " + detail::to_json(value) + ", but must be a whole number");
    return static_cast<std::int64_t>(value);
  }
  [[nodiscard]] bool flag(std::string_view name) const { return number(name) != 0; }
  [[nodiscard]] const std::string& label(std::string_view name) const {
    return as<std::string>(name, "is not a label");
  }
  [[nodiscard]] const std::vector<double>& array(std::string_view name) const {
    return as<std::vector<double>>(name, "is not an array");
  }
  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }
  bool operator==(const Params& other) const { return entries_ == other.entries_; }
  bool operator!=(const Params& other) const { return !(*this == other); }

 private:
  static Error refusal(std::string_view name, const char* code, const std::string& fault) {
    return detail::refusal(code, std::string(name), "parameter " + detail::to_json(name) + ' ' + fault);
  }
  [[nodiscard]] std::vector<Entry>::const_iterator find(std::string_view name) const {
    return std::find_if(entries_.begin(), entries_.end(),
                        [&](const Entry& entry) { return entry.name == name; });
  }
  template <class Kind>
  const Kind& as(std::string_view name, const char* fault) const {
    if (const Kind* value = std::get_if<Kind>(&at(name))) return *value;
    throw refusal(name, "invalid_value", fault);
  }

  std::vector<Entry> entries_;
};

/// Numbers by the name of an outcome.
class OutcomeValues {
 public:
  using Entry = std::pair<std::string, double>;

  OutcomeValues() = default;
  OutcomeValues(std::initializer_list<Entry> entries) : entries_(entries) {}
  explicit OutcomeValues(std::vector<Entry> entries) : entries_(std::move(entries)) {}

  [[nodiscard]] std::optional<double> find(std::string_view name) const {
    for (const auto& [own, value] : entries_) {
      if (own == name) return value;
    }
    return std::nullopt;
  }
  [[nodiscard]] double at(std::string_view name) const {
    if (const std::optional<double> value = find(name)) return *value;
    throw detail::refusal("missing", std::string(name),
                          "the outcome " + detail::to_json(name) + " has no value here");
  }
  [[nodiscard]] bool empty() const { return entries_.empty(); }
  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }

 private:
  std::vector<Entry> entries_;
};

using TrialId = std::size_t;

/// One experiment, as it stood when this copy was made.
struct Trial {
  enum class State { pending, complete, failed, cancelled, retracted };

  TrialId id = 0;
  Params params{};
  State state = State::pending;
  std::optional<double> value{};
  std::optional<double> standard_error{};
  std::string failure{};
  std::string reason{};
  OutcomeValues values{};
  OutcomeValues standard_errors{};
  std::vector<std::string> failed_outcomes{};
};

struct Event {
  enum class Kind { asked, added, told, failed, cancelled, retracted, improved, preferred };

  Kind kind = Kind::asked;
  Trial trial{};
  std::vector<TrialId> losers{};
};

}  // namespace wrapper

namespace detail {

inline std::string value_json(const Value& value) {
  if (const auto* number = std::get_if<double>(&value)) return to_json(*number);
  if (const auto* label = std::get_if<std::string>(&value)) return to_json(*label);
  return joined("[]", std::get<std::vector<double>>(value), [](double each) { return to_json(each); });
}

inline std::string params_json(const Params& params) {
  return joined("{}", params.entries(),
                [](const auto& each) { return to_json(each.name) + ':' + value_json(each.value); });
}

inline std::string values_json(const OutcomeValues& values) {
  return joined("{}", values.entries(), [](const OutcomeValues::Entry& each) {
    return to_json(each.first) + ':' +
           (std::isfinite(each.second) ? to_json(each.second) : to_json("failed"));
  });
}

inline Value value_in(const Json& json) {
  if (json.number) return *json.number;
  return json.text ? Value(*json.text) : Value(json.each([](const Json& each) { return each.real(); }));
}

inline Params params_in(const Json& json) {
  return Params(json.each([](const Json& each) { return Params::Entry(each.key, value_in(each)); }));
}

inline OutcomeValues values_in(const Json& json) {
  return OutcomeValues(
      json.each([](const Json& each) { return OutcomeValues::Entry(each.key, each.real()); }));
}

template <class Enum>
Enum one_of(const Json& json, std::initializer_list<std::string_view> names) {
  return static_cast<Enum>(std::find(names.begin(), names.end(), json.string()) - names.begin());
}

inline Trial trial_in(const Json& json) {
  return {json["id"].whole(),
          params_in(json["params"]),
          one_of<Trial::State>(json["state"], {"pending", "complete", "failed", "cancelled", "retracted"}),
          json["value"].number,
          json["stderr"].number,
          json["failure"].string(),
          json["reason"].string(),
          values_in(json["values"]),
          values_in(json["stderrs"]),
          json["failed_outcomes"].each([](const Json& each) { return each.string(); })};
}

inline Event event_in(const Json& json) {
  return {one_of<Event::Kind>(json["kind"], {"asked", "added", "told", "failed", "cancelled", "retracted",
                                             "improved", "preferred"}),
          trial_in(json["trial"]), json["losers"].each([](const Json& each) { return each.whole(); })};
}

}  // namespace detail
}  // namespace nninf
