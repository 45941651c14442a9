/// The report, which WebAssembly lacks.
#include <string>

#include "boundary.hpp"

import nninf.report;

using namespace nninf;
using namespace nninf::c_api;

nninf_error* nninf_report_html(const nninf_optimizer* optimizer, char** html) {
  return replying(html, [&] { return report_html(unwrap(optimizer)); });
}
