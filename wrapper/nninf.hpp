/// nninf for any C++17 compiler: the names of `import nninf;`, over the C API. Link nninf::c. docs/cpp.md
/// says what it leaves out.
#pragma once

#include "nninf/optimizer.hpp"
