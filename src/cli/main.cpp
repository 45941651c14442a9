#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#if __has_include(<CLI/ExtraValidators.hpp>)
#include <CLI/ExtraValidators.hpp>
#endif

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <exception>
#include <functional>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>
#include <vector>

import nninf.cli;
import nninf.optimizer;
import nninf.platform;
import nninf.table;
import nninf.text;

namespace nninf::cli {
namespace {

/// CLI11 alone would read 010 as eight.
CLI::Validator whole_number(std::size_t most) {
  const auto check = [most](std::string& text) -> std::string {
    const double number = parse_number(text).value_or(0);
    if (!(number >= 1 && number <= static_cast<double>(most)) ||
        number != static_cast<double>(static_cast<std::size_t>(number))) {
      return in_quotes(text) + " must be a whole number from 1 to " + std::to_string(most);
    }
    text = number_text(number);
    return "";
  };
  return {check, ""};
}

std::string check_seconds(const std::string& text) {
  return parse_number(text).value_or(0) > 0 ? "" : in_quotes(text) + " must be a number of seconds above 0";
}

/// Of experiments, or with a fidelity their cost.
CLI::Option* add_budget(CLI::App& command, const std::string& name, const std::function<void(double)>& set,
                        const std::string& help) {
  const auto check = [](const std::string& text) {
    const double number = parse_number(text).value_or(0);
    return number > 0 && std::isfinite(number)
               ? ""
               : in_quotes(text) + " must be a whole number from 1, or with a fidelity a cost above 0";
  };
  return command
      .add_option_function<std::string>(
          name, [set](const std::string& text) { set(parse_number(text).value_or(0)); }, help)
      ->type_name("N")
      ->check(check);
}

std::string check_finite(const std::string& text) {
  return std::isfinite(parse_number(text).value_or(NAN)) ? "" : in_quotes(text) + " must be a finite number";
}

/// CLI11 would round it twice, and a target may have to equal a result.
CLI::Option* add_number(CLI::App& command, const std::string& name, std::optional<double>& number,
                        const std::string& help) {
  return command
      .add_option_function<std::string>(
          name, [&](const std::string& text) { number = parse_number(text); }, help)
      ->type_name("VALUE")
      ->check(check_finite);
}

/// "a (default), b or c".
std::string list_methods() {
  const std::vector<std::string_view> names = method_names();
  std::string list = std::string(names.front()) + " (default)";
  for (std::size_t i = 1; i < names.size(); ++i)
    list.append(i + 1 < names.size() ? ", " : " or ").append(names[i]);
  return list;
}

std::string check_path(const std::string& text) { return text.empty() ? "the path is empty" : ""; }

CLI::Option* add_path(CLI::App& command, const std::string& name, std::string& path,
                      const std::string& help) {
  return command.add_option(name, path, help)->type_name("FILE")->check(check_path);
}

/// It may be repeated, and takes one word each time.
CLI::Option* add_assignments(CLI::App& command, const std::string& name, std::vector<std::string>& words,
                             const std::string& help) {
  return command.add_option(name, words, help)->type_name("NAME=VALUE")->allow_extra_args(false);
}

/// Each may be repeated, and takes one name each time.
void add_draft_options(CLI::App& command, DraftOptions& draft) {
  const auto add = [&](const std::string& name, std::vector<std::string>& columns, const std::string& help) {
    command
        .add_option_function<std::string>(
            name, [&](const std::string& column) { columns.push_back(column); }, help)
        ->type_name("COLUMN")
        ->trigger_on_parse()
        ->group("With no space file");
  };
  add("--maximize,--maximise", draft.maximize, "An outcome to raise; the space is drafted from the table");
  add("--minimize,--minimise", draft.minimize, "An outcome to lower");
  add("--settings", draft.settings, "The settings, as A,B,C; no other column is one");
  add("--include", draft.include, "A column that is a setting, whatever it looks like");
  add("--ignore", draft.ignore, "A column that is not");
}

void add_sheet(CLI::App& command, Sources& sources) {
  command.add_option("--sheet", sources.sheet, "The sheet of results (default: the first with the columns)")
      ->type_name("NAME");
}

void add_descriptors(CLI::App& command, Sources& sources) {
  add_assignments(command, "--descriptors", sources.descriptors,
                  "Numbers that describe each label of a choice (CSV or .xlsx)")
      ->type_name("NAME=TABLE");
}

void add_roles(CLI::App& command, Sources& sources) {
  add_assignments(command, "--guess", sources.guesses,
                  "Where you expect the best; it fades as results come in");
  add_assignments(command, "--block", sources.draft.blocks,
                  "A plate, day or operator: it shifts results, and is never chosen")
      ->type_name("NAME");
  add_assignments(command, "--shared", sources.shared,
                  "A setting that has one value for a whole batch, such as the oven's heat")
      ->type_name("NAME");
}

/// `--pretrain A B` as `--pretrain A --pretrain B`.
std::vector<std::string> with_flag_for_each_campaign(const std::vector<std::string>& words) {
  std::vector<std::string> spread;
  for (auto word = words.begin(); word != words.end(); ++word) {
    const bool follows = spread.size() > 1 && spread[spread.size() - 2] == "--pretrain";
    if (follows && !word->starts_with('-') && std::find(words.begin(), word, "--") == word)
      spread.emplace_back("--pretrain");
    spread.push_back(*word);
  }
  return spread;
}

/// With an outcome named, the one file is the table.
void settle_files(Sources& sources) {
  sources.lists_factors = lists_factors(sources);
  if (!sources.drafts()) {
    if (!sources.draft.include.empty() || !sources.draft.ignore.empty())
      throw CLI::ValidationError("--include and --ignore need --maximize or --minimize");
    if (!sources.draft.settings.empty())
      throw CLI::ValidationError("--settings needs --maximize or --minimize");
    if (sources.space.empty() && sources.study.empty()) throw CLI::RequiredError("SPACE or --study");
    if (sources.space.empty() && !sources.descriptors.empty())
      throw CLI::ValidationError("--descriptors needs SPACE; a study keeps its own");
    if (sources.space.empty() && !(sources.guesses.empty() && sources.draft.blocks.empty()))
      throw CLI::ValidationError("--guess and --block need SPACE; a study keeps its own");
    if (sources.space.empty() && !sources.shared.empty())
      throw CLI::ValidationError("--shared needs SPACE; a study keeps its own");
    return;
  }
  if (!sources.results.empty() || !sources.study.empty())
    throw CLI::ValidationError(
        "--maximize and --minimize take a table alone, or a sheet of factors; a space file or a study has "
        "its goals");
  if (sources.space.empty()) throw CLI::RequiredError("A table");
  sources.results.swap(sources.space);
}

CLI::App& add_command(CLI::App& app, const std::string& name, const std::string& help, Sources& sources) {
  CLI::App& command = *app.add_subcommand(name, help);
  add_path(
      command, "SPACE", sources.space,
      name == "run"
          ? "The space file (JSON) or a sheet of factors; optional with an existing study"
          : "The space file (JSON) or a sheet of factors; a table with --maximize, or --study, needs none");
  if (name != "run") {
    add_path(command, "RESULTS", sources.results, "The results so far (CSV or .xlsx), or - for stdin");
    add_draft_options(command, sources.draft);
    command.add_option("--untried", sources.untried, "What the rows with no result are")
        ->check(CLI::IsMember({"running", "candidates"}));
  }
  add_sheet(command, sources);
  add_descriptors(command, sources);
  add_path(command, "--study", sources.study,
           name == "run" ? "Record every trial here, and resume from it" : "Read this study");
  CLI::Option* change =
      command.add_flag("--change-space", sources.change_space,
                       name == "run" ? "Let the study go on in an edited SPACE, with all its results"
                                     : "Read the study in an edited SPACE, and leave its file alone");
  change->needs("--study")->needs("SPACE");
  add_assignments(command, "--so-far", sources.so_far, "The value that a new parameter has had so far")
      ->needs(change);
  command.add_option("--seed", sources.seed, "Fixes the random choices (default 0)")->type_name("N");
  command.add_option("--method", sources.method, list_methods())->type_name("NAME");
  add_assignments(command, "--pretrain", sources.pretrain,
                  "Results of an earlier campaign (CSV or .xlsx); repeat it for several")
      ->type_name("FILE")
      ->check(check_path);
  add_roles(command, sources);
  CLI::Option* network =
      add_path(command, "--network", sources.network, "The layers of your own network (JSON)");
  add_path(command, "--weights", sources.weights, "Its weights (safetensors)")->needs(network);
  return command;
}

int dispatch(std::vector<std::string> words) {
  CLI::App app("Finds the best settings of an expensive experiment in few evaluations.", "nninf");
  app.set_version_flag("--version", "nninf " NNINF_VERSION);
  app.require_subcommand(0, 1);
  Sources sources;

  CLI::App& init_command = *app.add_subcommand("init", "Print a space file, drafted from a table of results");
  add_path(init_command, "TABLE", sources.space,
           "The results so far, or a sheet of factors (CSV or .xlsx), or - for stdin")
      ->required();
  add_draft_options(init_command, sources.draft);
  add_sheet(init_command, sources);
  add_descriptors(init_command, sources);
  add_roles(init_command, sources);

  SuggestArguments suggesting;
  CLI::App& suggest_command = add_command(app, "suggest", "Print the next experiments as CSV", sources);
  suggest_command.add_option("-n", suggesting.count, "How many (default 1)")
      ->type_name("N")
      ->transform(whole_number(10'000));
  add_path(suggest_command, "--candidates", sources.candidates, "Choose among these rows (CSV or .xlsx)");
  add_budget(
      suggest_command, "--remaining", [&](double left) { suggesting.remaining = left; },
      "Experiments left, these included; with a fidelity, the cost left");
  suggest_command.add_flag("--append", suggesting.append,
                           "Add them to the table, which may be new; for a workbook, print rows to paste");
  suggest_command.add_flag("--why", suggesting.why, "Add what is expected of each, and why it was chosen");
  suggest_command.footer(
      "From a spreadsheet, with nothing to prepare:\n  nninf suggest results.xlsx --maximize yield -n 8\n"
      "From nothing but a sheet with the columns name, low and high:\n"
      "  nninf suggest factors.csv results.csv --maximize yield -n 12 --append");
  const std::string fix_help = "Hold a parameter at this value, and choose the rest to suit it";
  add_assignments(suggest_command, "--fix", suggesting.fixed, fix_help);

  RunArguments running;
  CLI::App& run_command = add_command(app, "run", "Optimise the numbers that a program prints", sources);
  const auto add_count = [&](const std::string& name, std::size_t& count, const std::string& help,
                             std::size_t most) {
    return run_command.add_option(name, count, help)->type_name("N")->transform(whole_number(most));
  };
  add_budget(
      run_command, "--budget", [&](double budget) { running.budget = budget; },
      "Trials in all, with those of a resumed study and of --from; with a fidelity, their cost")
      ->required();
  add_count("--jobs", running.jobs, "Programs at a time (default 1)", platform::most_programs);
  run_command.add_option("--timeout", running.timeout, "Fail a trial that takes longer")
      ->type_name("SECONDS")
      ->check(check_seconds);
  add_count("--early-failures", running.early_failures,
            "After this many failures in a row, check the program or stop (default 5)", 1'000'000);
  add_number(run_command, "--target", running.target,
             "Stop at a feasible result as good as this (one objective)");
  add_number(run_command, "--gain", running.gain,
             "Stop once the rest of the budget is unlikely to gain so much (one objective)");
  run_command.add_flag("--retry-failed", running.retry_failed, "Run the study's failed trials again")
      ->needs("--study");
  add_path(run_command, "--from", running.from, "Start from these results (CSV)");
  add_assignments(run_command, "--fix", running.fixed, fix_help);
  run_command.footer(
      "The program comes last, after --. Each {name} in it becomes that parameter's value:\n"
      "  nninf run space.json --budget 100 -- ./simulate --rate {rate}\n"
      "A word such as --rate={rate} is left out while its parameter is inactive.\n"
      "Its last line of output is a number, or names each outcome, in JSON or as pairs:\n"
      "  yield=81.5 cost=0.12 yield_stderr=0.4");

  ReportArguments reporting;
  CLI::App& report_command = add_command(app, "report", "Sum up the results so far", sources);
  add_path(report_command, "--html", reporting.html, "Also write a page with plots");
  add_path(report_command, "--csv", reporting.csv, "Also write the experiments as a table");
  add_assignments(report_command, "--fix", reporting.fixed, fix_help);
  add_number(report_command, "--gain", reporting.gain, "The least gain that is worth more experiments");
  add_budget(
      report_command, "--remaining", [&](double left) { reporting.remaining = left; },
      "How many more you could run");

  const std::vector<std::string> spread = with_flag_for_each_campaign(words);
  const bool may_list_campaigns = spread != words;
  // The program's own words never pass through the parser, which gives brackets and dashes a meaning.
  if (const auto dashes = std::find(words.begin(), words.end(), "--");
      dashes != words.end() && words[0] == "run") {
    running.command.assign(dashes + 1, words.end());
    words.erase(dashes, words.end());
  }
  try {
    app.parse(std::vector(words.rbegin(), words.rend()));
    if (run_command && running.command.empty()) throw CLI::RequiredError("A program after --");
    if (!app.get_subcommands().empty()) settle_files(sources);
    if (init_command && !sources.drafts() && !sources.lists_factors)
      throw CLI::RequiredError("--maximize or --minimize");
    sources.creates_results = suggesting.append && !sources.drafts() && platform::is_absent(sources.results);
    if (suggesting.append && (sources.results.empty() || sources.results == "-"))
      throw CLI::ValidationError("--append needs the results as a file");
    if (!sources.sheet.empty() && sources.results.empty() && running.from.empty())
      throw CLI::ValidationError("--sheet needs a workbook of results");
    if (sources.untried == "candidates" && (sources.results.empty() || !sources.candidates.empty()))
      throw CLI::ValidationError(
          "--untried candidates needs the results, and takes the place of --candidates");
  } catch (const CLI::ParseError& error) {
    // A word after a campaign is SPACE or RESULTS if it can be, and otherwise another campaign.
    if (may_list_campaigns) return dispatch(spread);
    std::ostringstream help;
    std::ostringstream complaint;
    const bool was_asked = app.exit(error, help, complaint) == 0;
    platform::write_errors(complaint.str());
    return was_asked && platform::write_output(help.str()) ? 0 : usage_error;
  }
  if (init_command) return init(sources);
  if (suggest_command) return suggest(sources, suggesting);
  if (run_command) return run(sources, running);
  if (report_command) return report(sources, reporting);
  platform::write_errors(app.help());
  return usage_error;
}

}  // namespace
}  // namespace nninf::cli

int main(int argc, char** argv) {
  try {
    return nninf::cli::dispatch(nninf::platform::begin_command(argc, argv));
  } catch (const std::exception& error) {
    nninf::platform::write_errors(std::string("nninf: ") + error.what() + '\n');
    return 1;
  }
}
