module;

#include <memory>
#include <string>
#include <string_view>
#include <utility>

module nninf.study_file;

import nninf.error;
import nninf.optimizer;
import nninf.space;
import :locked_file;

namespace nninf {
namespace {

/// Keeps the file open, and so locked, for as long as an optimizer holds it.
Journal journal_in(const std::shared_ptr<LockedFile>& file) {
  return [file](std::string_view lines) { file->append(lines); };
}

template <class Load>
Optimizer naming_path(const std::string& path, Load load) {
  try {
    return load();
  } catch (const Error& error) {
    throw within(path + ": ", "", error);
  }
}

}  // namespace

Optimizer open_study(const std::string& path, const Space& space, Options options) {
  const std::string header = Optimizer(space, options).save();  // bad input creates no file
  const auto file = std::make_shared<LockedFile>(path, LockedFile::Access::create);
  const std::string& text = file->content();
  const bool is_new = text.size() < header.size() && header.starts_with(text);  // or killed as it began

  Optimizer study = naming_path(path, [&] {
    return Optimizer::load(is_new ? header : text, space, std::move(options), journal_in(file));
  });
  file->settle_on(study.save());
  if (is_new) file->append({});
  return study;
}

Optimizer open_study(const std::string& path) {
  const auto file = std::make_shared<LockedFile>(path, LockedFile::Access::write);
  const std::string& text = file->content();
  Optimizer study = naming_path(path, [&] { return Optimizer::load(text, journal_in(file)); });
  file->settle_on(study.save());
  return study;
}

Optimizer read_study(const std::string& path) {
  const LockedFile file(path, LockedFile::Access::read);
  return naming_path(path, [&] { return Optimizer::load(file.content()); });
}

}  // namespace nninf
