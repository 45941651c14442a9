/// The worksheet, for the demo. It is no part of nninf.h, and wasm/src/worksheet.ts has its JSON as types.
#include <cmath>
#include <limits>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "../json/params.hpp"
#include "boundary.hpp"

import nninf.report;
import nninf.table;
import nninf.worksheet;

using namespace nninf;
using namespace nninf::c_api;

namespace {

using json::Json;

Json request_in(const char* text) { return json::parse(text_of(text, "request"), "the request"); }

NamedCells notes_in(const Json& object) {
  NamedCells notes;
  for (const Json& note : object.value("notes", Json::array())) notes.emplace_back(note.at(0), note.at(1));
  return notes;
}

std::optional<Params> params_in(const Json& object, const char* key) {
  return object.contains(key) ? std::optional(json::params(object[key], key)) : std::nullopt;
}

Logbook logbook_in(const Json& request, const Optimizer& optimizer) {
  const Json& given = request.at("logbook");
  Logbook logbook{given.at("numberColumn")};
  for (const Json& entry : given.at("entries"))
    logbook.entries.push_back({entry.at("number"), notes_in(entry), params_in(entry, "rounded")});
  return completed(std::move(logbook), optimizer);
}

RowEdit edit_in(const Json& given) {
  RowEdit edit{
      .params = params_in(given, "params"), .number = given.value("number", ""), .notes = notes_in(given)};
  if (given.contains("trial")) edit.trial = json::count(given["trial"], "trial");
  for (const Json& result : given.value("results", Json::array())) {
    Reading& reading = edit.results[result.at("outcome")];
    const Json& value = result.at("value");
    if (!value.is_null())
      reading.value =
          value.is_string() ? std::numeric_limits<double>::quiet_NaN() : json::number(value, "value");
    if (result.contains("stderr")) reading.standard_error = json::number(result["stderr"], "stderr");
  }
  return edit;
}

Json json_of(std::optional<double> result) {
  if (!result) return nullptr;
  return std::isnan(*result) ? Json("failed") : Json(*result);
}

Json json_of(const NamedCells& notes) {
  Json list = Json::array();
  for (const auto& [column, note] : notes) list.push_back(Json::array({column, note}));
  return list;
}

Json json_of(const Logbook& logbook, const Space& space) {
  Json entries = Json::array();
  for (const auto& [number, notes, rounded] : logbook.entries) {
    entries.push_back({{"number", number}});
    if (!notes.empty()) entries.back()["notes"] = json_of(notes);
    if (rounded) entries.back()["rounded"] = json::from_params(*rounded, space.parameters());
  }
  return {{"numberColumn", logbook.number_column}, {"entries", entries}};
}

Json json_of(const RowEdit& edit, const Space& space) {
  Json object{{"number", edit.number}, {"notes", json_of(edit.notes)}, {"results", Json::array()}};
  if (edit.trial) object["trial"] = *edit.trial;
  if (edit.params) object["params"] = json::from_params(*edit.params, space.parameters());
  for (const auto& [outcome, reading] : edit.results) {
    object["results"].push_back({{"outcome", outcome}, {"value", json_of(reading.value)}});
    if (reading.standard_error) object["results"].back()["stderr"] = *reading.standard_error;
  }
  return object;
}

std::string text_of(const Return& found, const Space& space) {
  const auto list_of = [&](const std::vector<RowEdit>& edits) {
    Json list = Json::array();
    for (const RowEdit& edit : edits) list.push_back(json_of(edit, space));
    return list;
  };
  Json discrepancies = Json::array();
  for (const Discrepancy& each : found.discrepancies) {
    Json object{{"trial", each.trial},
                {"number", each.number},
                {"differences", each.differences},
                {"seemsNew", each.seems_new}};
    if (each.correction) object["correction"] = json_of(*each.correction, space);
    if (each.addition) object["addition"] = json_of(*each.addition, space);
    discrepancies.push_back(std::move(object));
  }
  return json::dump({{"known", found.known},
                     {"annotations", list_of(found.annotations)},
                     {"fills", list_of(found.fills)},
                     {"discrepancies", discrepancies},
                     {"additions", list_of(found.additions)},
                     {"candidates", list_of(found.candidates)},
                     {"numberColumn", found.number_column},
                     {"warnings", messages_of(found.warnings)}});
}

}  // namespace

extern "C" {

nninf_error* nninf_worksheet_amend(nninf_optimizer* study, const char* request, char** reply) {
  return replying(reply, [&] {
    const Json given = request_in(request);
    std::vector<RowEdit> edits;
    for (const Json& edit : given.at("edits")) edits.push_back(edit_in(edit));
    Optimizer& optimizer = unwrap(study);
    return json::dump(json_of(amend(optimizer, logbook_in(given, optimizer), edits), optimizer.space()));
  });
}

nninf_error* nninf_worksheet_rows(const nninf_optimizer* study, const char* request, char** reply) {
  return replying(reply, [&] {
    const Optimizer& optimizer = unwrap(study);
    const Json given = request_in(request);
    Json rows = Json::array();
    for (const WorksheetRow& row :
         worksheet_rows(optimizer, logbook_in(given, optimizer), given.at("doubted"))) {
      rows.push_back({{"id", row.trial.id},
                      {"params", json::from_params(row.trial.params, optimizer.space().parameters())},
                      {"number", row.entry.number},
                      {"notes", json_of(row.entry.notes)},
                      {"isOutside", row.is_outside},
                      {"isCheap", row.is_cheap},
                      {"breaksLimit", row.breaks_limit},
                      {"isRecord", row.is_record},
                      {"loss", json_of(row.loss)}});
    }
    return json::dump(rows);
  });
}

nninf_error* nninf_worksheet_csv(const nninf_optimizer* study, const char* request, char** reply) {
  return replying(reply, [&] {
    return json::dump(write_worksheet(unwrap(study), logbook_in(request_in(request), unwrap(study))));
  });
}

nninf_error* nninf_worksheet_match_table(const nninf_optimizer* study, const char* request, const void* bytes,
                                         size_t size, char** reply) {
  return replying(reply, [&] {
    const Optimizer& optimizer = unwrap(study);
    return text_of(
        match_table(optimizer, logbook_in(request_in(request), optimizer), bytes_of(bytes, size, "table")),
        optimizer.space());
  });
}

nninf_error* nninf_worksheet_match_cells(const nninf_optimizer* study, const char* request, char** reply) {
  return replying(reply, [&] {
    const Optimizer& optimizer = unwrap(study);
    const Json given = request_in(request);
    return text_of(
        match_cells(optimizer, logbook_in(given, optimizer), json::text(given.at("clipboard"), "clipboard"),
                    given.at("trials"), given.at("outcomes")),
        optimizer.space());
  });
}

nninf_error* nninf_worksheet_typed_result(const nninf_optimizer* study, const char* request, char** reply) {
  return replying(reply, [&] {
    const Json given = request_in(request);
    std::vector<Diagnostic> warnings;
    const std::optional<double> value =
        typed_result(unwrap(study).space(), given.at("outcome"), given.at("text"), warnings);
    return json::dump({{"value", json_of(value)}, {"warnings", messages_of(warnings)}});
  });
}

nninf_error* nninf_worksheet_with_campaign(const nninf_optimizer* study, const char* request,
                                           const void* bytes, size_t size, char** reply) {
  return replying(reply, [&] {
    std::vector<Diagnostic> warnings;
    const std::string text = with_campaign(unwrap(study), request_in(request).at("name"),
                                           bytes_of(bytes, size, "table"), warnings);
    return json::dump({{"text", text}, {"warnings", messages_of(warnings)}});
  });
}

nninf_error* nninf_worksheet_without_campaign(const nninf_optimizer* study, const char* request,
                                              char** reply) {
  return replying(
      reply, [&] { return json::dump(without_campaign(unwrap(study), request_in(request).at("name"))); });
}
}
