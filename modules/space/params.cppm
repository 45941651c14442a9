export module nninf.space:params;

import nninf.standard;

export namespace nninf {

/// A parameter's value: a number (real, integer, ordinal, boolean), a label (choice) or a flat array.
using Value = std::variant<double, std::string, std::vector<double>>;

/// One setting of every active parameter, by name.
class Params {
 public:
  /// A name with its value. Whole numbers convert, so `{"minutes", 30}` is fine.
  struct Entry {
    Entry(std::string name, Value value) : name(std::move(name)), value(std::move(value)) {}
    Entry(std::string name, double number) : name(std::move(name)), value(number) {}
    template <class Whole>
      requires std::is_integral_v<Whole>
    Entry(std::string name, Whole number) : Entry(std::move(name), static_cast<double>(number)) {}
    bool operator==(const Entry&) const;

    std::string name;
    Value value;
  };

  Params() = default;
  Params(std::initializer_list<Entry> entries) : entries_(entries) {}
  explicit Params(std::vector<Entry> entries) : entries_(std::move(entries)) {}

  [[nodiscard]] bool contains(std::string_view name) const;

  /// Each throws if `name` is absent or holds another kind of value.
  [[nodiscard]] const Value& at(std::string_view name) const;
  [[nodiscard]] double number(std::string_view name) const;
  /// It also throws unless the number is whole.
  [[nodiscard]] std::int64_t integer(std::string_view name) const;
  /// Whether the number is other than 0.
  [[nodiscard]] bool flag(std::string_view name) const { return number(name) != 0; }
  [[nodiscard]] const std::string& label(std::string_view name) const;
  [[nodiscard]] const std::vector<double>& array(std::string_view name) const;

  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }
  bool operator==(const Params&) const;

 private:
  std::vector<Entry> entries_;
};

}  // namespace nninf
