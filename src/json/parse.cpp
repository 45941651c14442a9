#include <fmt/format.h>

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_set>
#include <utility>
#include <vector>

#include "json.hpp"

import nninf.error;
import nninf.text;

namespace nninf::json {
namespace {

/// Builds the value from the parser's events. The library's own builder keeps the last of two equal keys,
/// has no depth limit, and takes quadratic time over an ordered object.
class Builder {
 public:
  Builder(std::string_view what, std::size_t most_values)
      : what_(what), most_values_(most_values), open_(1) {}
  Json result() { return std::move(open_.front().values.front()); }

  bool null() { return add(nullptr); }
  bool boolean(bool value) { return add(value); }
  bool number_integer(std::int64_t value) { return add(value); }
  bool number_unsigned(std::uint64_t value) { return add(value); }
  bool string(std::string& value) { return add(std::move(value)); }
  static bool binary(Json::binary_t& /*value*/) { return false; }
  bool start_object(std::size_t size) { return start_array(size); }

  /// The parser puts the first byte of the locale's decimal mark in `text`, and calls strtod. If the mark has
  /// more bytes, its value lacks the fraction.
  bool number_float(double /*value*/, std::string text) {
    if (const std::size_t mark = text.find_first_not_of("0123456789+-eE"); mark != std::string::npos) {
      text[mark] = '.';
    }
    const std::optional<double> value = parse_number(text);
    if (!value || !std::isfinite(*value)) {
      throw refusal(codes::malformed, "",
                    fmt::format("{} is not valid JSON: number overflow, near {}", what_, in_quotes(text)));
    }
    return add(*value);
  }

  bool start_array(std::size_t /*size*/) {
    if (open_.size() > max_depth)
      throw refusal(codes::too_large, "", fmt::format("{} nests more than {} deep", what_, max_depth));
    open_.emplace_back();
    return true;
  }

  bool key(std::string& key) {
    open_.back().keys.push_back(std::move(key));
    return true;
  }

  bool end_array() { return add(close().values); }

  bool end_object() {
    Container members = close();
    std::unordered_set<std::string_view> seen;
    Json::object_t object;
    object.reserve(members.keys.size());
    for (std::size_t i = 0; i < members.keys.size(); ++i) {
      if (!seen.insert(members.keys[i]).second) {
        throw refusal(
            codes::repeated_name, "",
            fmt::format("{} has the key {} twice in one object", what_, in_quotes(members.keys[i])));
      }
      object.emplace_back(members.keys[i], std::move(members.values[i]));
    }
    return add(std::move(object));
  }

  bool parse_error(std::size_t /*byte*/, const std::string& token, const std::exception& error) {
    std::string_view cause = error.what();
    cause.remove_prefix(cause.find("] ") + 2);
    cause = cause.substr(0, cause.find("; last read")).substr(0, 200);
    throw refusal(codes::malformed, "",
                  fmt::format("{} is not valid JSON: {}, near {}", what_, cause, in_quotes(token)));
  }

 private:
  struct Container {
    std::vector<std::string> keys;
    Json::array_t values;
  };

  [[nodiscard]] bool is_in_row_of_descriptors() const {
    constexpr std::size_t longest_row = 4096;
    if (open_.size() < 3 || open_.back().values.size() >= longest_row) return false;
    const std::vector<std::string>& keys = open_[open_.size() - 3].keys;
    return !keys.empty() && keys.back() == "descriptors";
  }

  bool add(Json value) {
    const bool is_descriptor = (value.is_number() || value.is_null()) && is_in_row_of_descriptors();
    if (!is_descriptor && ++values_ > most_values_)
      throw refusal(codes::too_large, "",
                    fmt::format("{} holds more than the limit of {} values", what_, most_values_));
    open_.back().values.push_back(std::move(value));
    return true;
  }

  Container close() {
    Container closed = std::move(open_.back());
    open_.pop_back();
    return closed;
  }

  std::string_view what_;
  std::size_t most_values_;
  std::size_t values_ = 0;
  std::vector<Container> open_;
};

}  // namespace

Json parse(std::string_view text, std::string_view what, std::size_t most_values) {
  // The parser would take a zero byte for the end of the text.
  if (text.find('\0') != std::string_view::npos)
    throw refusal(codes::malformed, "", fmt::format("{} holds a zero byte", what));
  Builder builder(what, most_values);
  Json::sax_parse(text, &builder);
  return builder.result();
}

}  // namespace nninf::json
