module nninf.study_file:lock_holder;

import nninf.standard;
import :descriptor;

namespace nninf {

/// Who has the file's lock, for a message: `process 12 ("nninf run …")`. It is "another process" if the
/// system does not say, as when that is in another container or on another machine.
std::string lock_holder(FileIdentity file);

}  // namespace nninf
