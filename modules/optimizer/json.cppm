/// The JSON shapes that studies and the C API share; docs/c.md lists them. Written text is one line.
/// Readers throw an error that names the field.
export module nninf.optimizer:json;

import nninf.space;
import nninf.standard;
import :events;
import :options;
import :trial;

export namespace nninf {

std::string json_string(std::string_view text);
/// Reads back as exactly `number`, and as a float where a language tells those apart. Null if not finite.
std::string json_number(double number);
/// The object with these keys, each beside its JSON text.
std::string json_object(std::initializer_list<std::pair<std::string_view, std::string>> members);

/// The array of what `write` makes of each item.
template <class Items, class Write>
std::string json_array(const Items& items, Write write) {
  std::string text = "[";
  for (const auto& item : items) {
    if (text.size() > 1) text += ',';
    text += write(item);
  }
  text += ']';
  return text;
}

std::string to_json(const Options& options);
std::string to_json(const Network& network);
std::string to_json(const Params& params, const Space& space);
std::string to_json(const Experiment& experiment, const Space& space);
std::string to_json(const Trial& trial, const Space& space);
std::string to_json(const Event& event, const Space& space);

Options options_from_json(std::string_view text);
Params params_from_json(std::string_view text);
std::vector<Params> points_from_json(std::string_view text);
std::vector<Experiment> experiments_from_json(std::string_view text);

}  // namespace nninf
