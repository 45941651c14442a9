/// Sliders over a table of predictions that the page carries.
module;

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

module nninf.report;

import nninf.optimizer;
import nninf.space;
import :charts;
import :decimals;
import :findings;
import :plot;
import :slice;
import :subject;

namespace nninf {
namespace {

constexpr std::string_view look_up = R"js(<script type="module">
const form = document.getElementById("sliders");
const lines = form.querySelector("template").content.textContent.split("\n");
function show() {
  let line = 0;
  for (const slider of form.querySelectorAll("input")) {
    const levels = slider.dataset.levels.split("\n");
    line = line * levels.length + slider.valueAsNumber;
    slider.nextElementSibling.textContent = slider.ariaValueText = levels[slider.valueAsNumber];
  }
  const cells = lines[line].split("|");
  form.querySelectorAll("td output").forEach((output, k) => {
    output.textContent = cells[k]?.replace("!", "") || "ruled out";
    output.className = cells[k]?.startsWith("!") ? "suspicious" : "";
  });
}
form.addEventListener("input", show);
form.addEventListener("reset", () => setTimeout(show));
form.hidden = false;
show();
</script>
)js";

struct Slider {
  const Parameter* parameter;
  std::vector<Value> levels;
};

/// So many, of which the recipe's own value is one.
std::vector<Value> slider_levels(const Parameter& parameter, const Value& own, std::size_t count) {
  constexpr std::size_t most_labels = 12;
  std::vector<Value> levels = sweep(parameter, count);
  if (parameter.type == Parameter::Type::choice) {
    levels.resize(std::min(levels.size(), most_labels));
    if (std::ranges::count(levels, own) == 0) levels.back() = own;
    return levels;
  }
  if (parameter.type == Parameter::Type::real && parameter.step == 0) {
    for (Value& level : levels) level = rounded_alone(std::get<double>(level), parameter);
  }
  levels.push_back(own);
  std::ranges::sort(levels);
  levels.erase(std::unique(levels.begin(), levels.end()), levels.end());
  return levels;
}

/// The settings that are free to move, by their summed importance. A mixture's last part makes up the rest.
std::vector<const Parameter*> slidable(const Findings& findings, const Params& recipe,
                                       const Subject& subject) {
  std::map<std::string, double> shares;
  for (const OutcomeFindings& found : findings.outcomes) {
    for (const auto& [name, share] : found.importance) shares[name] += share;
  }
  std::vector<const Parameter*> all;
  for (const auto& [name, share] : shares) {
    const Parameter& parameter = subject.scope.parameter(name);
    if (recipe.contains(name) && parameter.shape.empty() && !subject.scope.fixed().contains(name) &&
        sweep(parameter, 2).size() > 1)
      all.push_back(&parameter);
  }
  std::ranges::sort(all, {},
                    [&](const Parameter* each) { return std::pair(-shares.at(each->name), each->name); });
  for (const Constraint& constraint : subject.space().constraints()) {
    const auto last = std::find_if(all.rbegin(), all.rend(), [&](const Parameter* each) {
      return std::ranges::count(constraint.terms, each->name, &std::pair<std::string, double>::first) > 0;
    });
    if (constraint.relation == Constraint::Relation::equal && last != all.rend()) all.erase(last.base() - 1);
  }
  return all;
}

/// As many settings, and then as many levels, as a page has room for.
std::vector<Slider> sliders_for(std::vector<const Parameter*> parameters, const Params& recipe,
                                std::size_t outcomes) {
  constexpr std::size_t most_predictions = 8000;
  constexpr std::size_t finest = 21;
  constexpr std::size_t coarsest = 3;
  for (; !parameters.empty(); parameters.pop_back()) {
    for (std::size_t count = finest; count >= coarsest; --count) {
      std::vector<Slider> all;
      auto predictions = static_cast<double>(outcomes);
      for (const Parameter* parameter : parameters) {
        all.push_back({parameter, slider_levels(*parameter, recipe.at(parameter->name), count)});
        predictions *= static_cast<double>(all.back().levels.size());
      }
      if (predictions <= most_predictions) return all;
    }
  }
  return {};
}

/// A line for each combination, the last slider turning fastest: the `balances`, then each outcome, between
/// bars. An outcome that breaks its limit begins with "!", and a line that is ruled out is blank.
std::string table_of_predictions(const std::vector<Slider>& all, const std::vector<std::string>& balances,
                                 const Params& recipe, const Subject& subject) {
  std::size_t count = 1;
  for (const Slider& slider : all) count *= slider.levels.size();
  std::vector<Params> points;
  std::vector<std::size_t> allowed;
  for (std::size_t line = 0; line < count; ++line) {
    std::vector<Params::Entry> changes;
    for (std::size_t rest = line, k = all.size(); k-- > 0; rest /= all[k].levels.size())
      changes.emplace_back(all[k].parameter->name, all[k].levels[rest % all[k].levels.size()]);
    if (std::optional<Params> params = varied(recipe, Params(std::move(changes)), subject.scope)) {
      points.push_back(std::move(*params));
      allowed.push_back(line);
    }
  }
  std::vector<std::string> lines(count);
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (const std::string& name : balances)
      lines[allowed[i]] += plain_number(points[i].number(name), 4) + '|';
  }
  for (const Outcome& outcome : subject.outcomes) {
    const std::vector<Estimate> estimates = estimates_at(subject.optimizer(), outcome.name, points);
    for (std::size_t i = 0; i < points.size(); ++i)
      lines[allowed[i]] +=
          (margin_of(estimates[i].median, outcome) < 0 ? "!" : "") + text_of(estimates[i]) + '|';
  }
  std::string text;
  for (const std::string& line : lines) text += line + '\n';
  return text;
}

}  // namespace

std::string sliders(const Findings& findings, const Subject& subject) {
  constexpr std::size_t most_sliders = 6;
  if (!findings.recipe) return "";
  const Params& recipe = findings.recipe->advice.params;
  std::vector<const Parameter*> parameters = slidable(findings, recipe, subject);
  parameters.resize(std::min(parameters.size(), most_sliders));
  const std::vector<Slider> all = sliders_for(parameters, recipe, subject.outcomes.size());
  if (all.empty()) return "";
  std::string controls;
  for (const auto& [parameter, levels] : all) {
    std::string texts;
    for (const Value& level : levels)
      texts +=
          (&level == levels.data() ? "" : "&#10;") + escaped(on_one_line(brief(spelled(level, *parameter))));
    controls += fmt::format(
        R"(<label><span>{}</span><input type="range" max="{}" value="{}" data-levels="{}"><output></output></label>)",
        escaped(parameter->name), levels.size() - 1,
        std::ranges::find(levels, recipe.at(parameter->name)) - levels.begin(), texts);
  }
  std::vector<std::string> balances;
  for (const Parameter& parameter : subject.space().parameters()) {
    if (is_tied(parameter, subject.space()) && parameter.when.empty() &&
        std::ranges::count(all, &parameter, &Slider::parameter) == 0)
      balances.push_back(parameter.name);
  }
  std::string rows;
  for (const std::vector<std::string>* names : {&std::as_const(balances), &subject.space().outcomes()}) {
    for (const std::string& name : *names)
      rows += fmt::format("<tr><th>{}</th><td><output></output></td></tr>", escaped(name));
  }
  return fmt::format(
      R"(<form id="sliders" class="plots" hidden><div>{}<button type="reset">Back to the recommendation</button></div><table>{}</table><template>{}</template></form>{})",
      controls, rows, table_of_predictions(all, balances, recipe, subject), look_up);
}

}  // namespace nninf
