/// From a formula's text to its steps, by recursive descent.
module;

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <initializer_list>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

module nninf.space;

import nninf.error;
import nninf.tensor_autodiff;
import nninf.text;
import :formula;

namespace nninf {
namespace {

using Spellings = std::initializer_list<std::string_view>;

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

// NOLINTBEGIN(misc-no-recursion): `deepest` bounds it
class FormulaParser {
 public:
  FormulaParser(std::string_view text, const std::vector<Parameter>& parameters)
      : text_(text), parameters_(parameters) {}

  Formula formula() {
    Formula whole = side();
    finish();
    return whole;
  }

  std::vector<FormulaRule> rules() {
    std::vector<FormulaRule> found;
    for (Formula last = side();;) {
      const bool at_most = take({"<=", "≤"});
      const bool at_least = !at_most && take({">=", "≥"});
      const bool equal = !at_most && !at_least && take({"==", "="});
      const bool strict = !at_most && !at_least && !equal;
      const bool above = strict && take({">"});
      if (strict && !above && !take({"<"})) break;
      const Formula next = side();
      found.push_back({last, next, strict, equal});
      if (at_least || above) std::swap(found.back().left, found.back().right);
      last = next;
    }
    finish();
    if (found.empty()) expected("<=, >= or ==, since a constraint compares two sides");
    return found;
  }

 private:
  using Operation = Formula::Operation;
  static constexpr std::size_t deepest = 32;

  [[noreturn]] void refuse(codes::Code code, std::size_t at, std::string_view problem) const {
    const auto begins_character = [](char byte) { return (byte & 0xC0) != 0x80; };
    const auto before = std::count_if(text_.begin(), text_.begin() + at, begins_character);
    throw refusal(code, "formula",
                  fmt::format("formula {}: at character {}, {}", in_quotes(text_), before + 1, problem));
  }

  [[noreturn]] void expected(std::string_view what) const {
    refuse(codes::malformed, at_,
           at_ == text_.size() ? fmt::format("it ends, but needs {}", what)
                               : fmt::format("it has {}, but needs {}", in_quotes(text_.substr(at_)), what));
  }

  void finish() {
    skip_spaces();
    if (at_ < text_.size()) expected("an operator such as * there");
  }

  [[nodiscard]] char letter(std::size_t ahead = 0) const {
    return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0';
  }

  void skip_spaces() { at_ = std::min(text_.find_first_not_of(" \t\r\n", at_), text_.size()); }

  bool take(Spellings spellings) {
    skip_spaces();
    return std::any_of(spellings.begin(), spellings.end(), [&](std::string_view spelling) {
      if (!text_.substr(at_).starts_with(spelling)) return false;
      at_ += spelling.size();
      return true;
    });
  }

  void emit(Operation operation) { steps_.push_back({operation}); }

  Formula side() {
    sum();
    return Formula(std::exchange(steps_, {}));
  }

  void sum() {
    for (product();;) {
      const bool adds = take({"+"});
      if (!adds && !take({"-", "−"})) return;
      product();
      emit(adds ? Operation::add : Operation::subtract);
    }
  }

  void product() {
    for (factor();;) {
      const bool divides = take({"/"});
      if (!divides && !take({"*", "×", "·"})) return;
      factor();
      emit(divides ? Operation::divide : Operation::multiply);
    }
  }

  /// A sign binds less tightly than a power, so -a^2 is -(a^2).
  void factor() {
    if (depth_++ > deepest)
      refuse(codes::too_large, at_, fmt::format("it is nested over {} deep, which is the most", deepest));
    if (take({"-", "−"})) {
      factor();
      emit(Operation::negate);
    } else if (take({"+"})) {
      factor();
    } else if (operand(); take({"^", "**"})) {
      factor();
      emit(Operation::power);
    }
    --depth_;
  }

  void operand() {
    if (take({"("})) {
      sum();
      if (!take({")"})) expected("an operator or )");
      return;
    }
    if (is_digit(letter()) || (letter() == '.' && is_digit(letter(1)))) return number();
    const std::size_t start = at_;
    const std::string word = name("a number, a name or (");
    take({"("}) ? call(word, start) : reference(word, start);
  }

  void number() {
    const std::size_t start = at_;
    while (is_digit(letter()) || letter() == '.') ++at_;
    const std::size_t sign = letter(1) == '-' || letter(1) == '+' ? 1 : 0;
    if ((letter() == 'e' || letter() == 'E') && is_digit(letter(1 + sign))) {
      for (at_ += 1 + sign; is_digit(letter());) ++at_;
    }
    const std::string_view digits = text_.substr(start, at_ - start);
    const double value = parse_number(digits).value_or(NAN);
    if (!std::isfinite(value))
      refuse(codes::malformed, start, fmt::format("{} must be a finite number", in_quotes(digits)));
    steps_.push_back({.number = value});
  }

  [[nodiscard]] bool continues_name() const {
    const auto begins_here = [&](std::string_view sign) { return text_.substr(at_).starts_with(sign); };
    constexpr std::array<std::string_view, 5> signs{"≤", "≥", "−", "×", "·"};
    const char lower = static_cast<char>(letter() | 0x20);
    return (lower >= 'a' && lower <= 'z') || is_digit(letter()) || letter() == '_' ||
           ((letter() & 0x80) != 0 && std::none_of(signs.begin(), signs.end(), begins_here));
  }

  /// Between backticks, two of them stand for one.
  std::string name(std::string_view needed) {
    std::string word;
    if (letter() != '`') {
      while (continues_name()) word += text_[at_++];
      if (word.empty()) expected(needed);
      return word;
    }
    for (++at_; letter() != '`' || letter(1) == '`'; at_ += letter() == '`' ? 2 : 1) {
      if (at_ == text_.size()) expected("a ` to close the name");
      word += letter();
    }
    ++at_;
    return word;
  }

  void call(const std::string& function, std::size_t start) {
    constexpr std::array<std::pair<std::string_view, Operation>, 6> functions{{{"min", Operation::min},
                                                                               {"max", Operation::max},
                                                                               {"abs", Operation::abs},
                                                                               {"sqrt", Operation::sqrt},
                                                                               {"exp", Operation::exp},
                                                                               {"log", Operation::log}}};
    const auto* found = std::find_if(functions.data(), functions.data() + functions.size(),
                                     [&](const auto& each) { return each.first == function; });
    if (found == functions.data() + functions.size())
      refuse(codes::unknown_name, start,
             in_quotes(function) + " stands before (, so it must be min, max, abs, sqrt, exp or log");
    sum();
    const bool takes_several = found->second >= Operation::add;
    if (takes_several && !take({","})) expected("a comma and a second value");
    for (bool more = true; more; more = takes_several && take({","})) {
      if (takes_several) sum();
      emit(found->second);
    }
    if (!take({")"})) expected("an operator or )");
  }

  void reference(const std::string& word, std::size_t start) {
    const auto found = std::find_if(parameters_.begin(), parameters_.end(),
                                    [&](const Parameter& each) { return each.name == word; });
    if (found == parameters_.end())
      refuse(codes::unknown_name, start,
             in_quotes(word) + " must be a parameter's name; put one with spaces or signs in `backticks`");
    if (!is_setting(*found) || found->type == Parameter::Type::array)
      refuse(codes::unsupported, start, in_quotes(word) + " must not be a block, a fidelity or an array");
    Formula::Step step{Operation::parameter, 0, static_cast<std::size_t>(found - parameters_.begin())};
    if (letter() == '.' || found->type == Parameter::Type::choice) {
      step.operation = Operation::property;
      step.by_label = std::make_shared<const Vector>(property_of(*found, start));
    }
    steps_.push_back(std::move(step));
  }

  /// A choice among numbers may also stand for those.
  Vector property_of(const Parameter& parameter, std::size_t start) {
    if (take({"."})) {
      const std::size_t at = at_;
      const std::string property = name("a property's name");
      if (parameter.properties.contains(property)) return parameter.properties.at(property);
      refuse(codes::unknown_name, at,
             fmt::format("{} must be one of the properties of {}", in_quotes(property),
                         in_quotes(parameter.name)));
    }
    Vector numbers;
    for (const Value& value : parameter.values) {
      if (!std::holds_alternative<double>(value))
        refuse(codes::invalid_value, start,
               in_quotes(parameter.name) + " has labels, so it needs a dot and one of its properties");
      numbers.push_back(std::get<double>(value));
    }
    return numbers;
  }

  std::string_view text_;
  const std::vector<Parameter>& parameters_;
  std::size_t at_ = 0;
  std::size_t depth_ = 0;
  std::vector<Formula::Step> steps_;
};
// NOLINTEND(misc-no-recursion)

}  // namespace

Formula parse_formula(std::string_view text, const std::vector<Parameter>& parameters) {
  return FormulaParser(text, parameters).formula();
}

std::vector<FormulaRule> parse_rules(std::string_view text, const std::vector<Parameter>& parameters) {
  return FormulaParser(text, parameters).rules();
}

}  // namespace nninf
