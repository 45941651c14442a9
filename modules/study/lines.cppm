/// The lines of a study's text, without their checksums.
module nninf.study:lines;

import nninf.space;
import nninf.standard;
import :external_network;
import :ledger;
import :options;
import :study_text;

namespace nninf {

/// A line after the first.
struct Record {
  Change change{};
  std::optional<SpaceChange> space_change{};  ///< in place of `change`
  std::optional<Fingerprint> fingerprint{};   ///< likewise
  bool more = false;                          ///< the next line belongs to the same call
};

/// Each line is one JSON object.
std::string header_json(int version, const Space& space, const Options& options);
std::string record_json(const Change& change, bool more, const Space& space);
std::string record_json(const SpaceChange& change);
std::string record_json(const Fingerprint& fingerprint);
StudyHeader header_from_json(std::string_view line);
Record record_from_json(std::string_view line, const Space& space);

}  // namespace nninf
