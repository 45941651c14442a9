module;

#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

module nninf.strategy;

import nninf.acquisition;
import nninf.influence;
import nninf.space;
import nninf.tensor_autodiff;
import :proxies;

namespace nninf {
Posteriors borrow_from_proxies(TrainingSet& set, const Dataset& data, std::size_t outcome,
                               const std::vector<Surrogate>& surrogates, std::size_t most_rows,
                               Random& random) {
  Posteriors posteriors(data.level());
  std::shared_ptr<const Lender> last;
  for (std::size_t level = 0; level < data.level() && !data.columns()[outcome].is_computed(); ++level) {
    const Dataset& cheap = data.at_level(level);
    const Column& column = cheap.columns()[outcome];
    const Rows rows =
        representative_rows(cheap, impossible_results(column).trusted_rows(column), false, most_rows, random);
    if (rows.size() < 2) continue;
    TrainingSet own = training_set(cheap, outcome, rows);
    own.listed = set.listed;
    if (last) own.lenders.push_back(last);
    // Where the target has been tried, the proxy has nothing left to tell of it.
    Tensor settled = cheap.pending();
    settled.append_rows(cheap.failed());
    for (const Tensor* points : {&std::as_const(set).points, &std::as_const(set).pending}) {
      for (std::size_t i = 0; i < points->rows(); ++i) {
        if (!cheap.contains(points->row(i))) settled.append_row(points->row(i));
      }
    }
    own.pending = settled.select_rows(representative_rows(data.encoding(), settled, {}, most_rows, random));
    const auto posterior = surrogates[level](own, random);
    if (posterior->warp().flat()) continue;
    Lender lender{.model = posterior, .points = own.points, .is_proxy = true};
    for (const std::size_t row : rows) lender.rows.push_back(cheap.ids()[row]);
    last = std::make_shared<const Lender>(std::move(lender));
    posteriors[level] = posterior;
    set.study_size += own.study_size;
  }
  if (last) set.lenders.push_back(last);
  return posteriors;
}

}  // namespace nninf
