#include <string>

#include "boundary.hpp"

import nninf.report;

using namespace nninf;
using namespace nninf::c_api;

nninf_error* nninf_report_html(const nninf_optimizer* optimizer, char** html) {
  return replying(html, [&] { return report_html(unwrap(optimizer)); });
}

nninf_error* nninf_report_for_html(const nninf_optimizer* optimizer, const char* fixed_json, double gain,
                                   double remaining, char** html) {
  return replying(html, [&] {
    return report_html(unwrap(optimizer), params_or_none(fixed_json), number_or_none(gain),
                       number_or_none(remaining));
  });
}
