/// Studies on disk.
export module nninf.study_file;

import nninf.optimizer;
import nninf.space;
import nninf.standard;

export namespace nninf {

/// Creates the study file at `path`, or resumes it. Every change is on disk before its call returns, and
/// the file is locked until the optimizer is destroyed. A resumed study keeps the options that it began
/// with, and warns if `options` differ. Throws `Error::Kind::storage`, with the file untouched, if it is
/// in use, damaged, of a newer version, or has another space or goal. A forked child neither holds the lock
/// nor can change the study.
Optimizer open_study(const std::string& path, const Space& space, Options options = {});

/// Resumes an existing study with the space and options that it holds.
Optimizer open_study(const std::string& path);

/// A copy in memory of a study, which may be in use. Changes to the copy do not reach the file.
Optimizer read_study(const std::string& path);

}  // namespace nninf
