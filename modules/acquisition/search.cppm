export module nninf.acquisition:search;

import nninf.space;
import nninf.standard;
import nninf.tensor_autodiff;
import :functions;

export namespace nninf {

/// A grid of up to this many points is scored in full.
inline constexpr std::size_t largest_full_grid = 5000;

struct SearchEffort {
  std::size_t samples = 256;  ///< points screened
  std::size_t starts = 4;     ///< the best of them, which are refined
  std::size_t steps = 15;     ///< gradient evaluations for each start
  double decades = 1.5;       ///< a variation goes from 10^−decades to all of the way to a fresh draw
  std::size_t restarts = 0;   ///< further descents from the best, which forget the curvature so far
};

struct SearchPlan {
  /// A box to search in. Both empty: the whole space.
  Vector low{};
  Vector high{};
  /// If given, most samples are variations of this point.
  Vector centre{};
  /// If given, each variation is of one of these instead. One alone is also a start.
  Tensor parents{};
  /// Valid points that are screened beside the samples.
  Tensor seeds{};
  SearchEffort effort{};
  Exclusion excluded{};
};

struct Optimum {
  Vector point;
  double score;  ///< infinite if the acquisition gave no finite score
};

/// The best valid point found, or nothing if all were excluded. It scores a small grid in full.
/// Otherwise it screens samples, refines the best by gradients, rounds them and walks to neighbours.
std::optional<Optimum> search(const Acquisition& acquisition, const Encoding& encoding,
                              const SearchPlan& plan, Random& random);

/// By coordinate, the labels of a library that are still in the running, as a column.
using Shortlists = std::map<std::size_t, Tensor>;
/// `best`, or a better point. It tries every label of each library beside the other settings of `best`, and
/// then refines those. Where there is a shortlist it tries only that, and otherwise it leaves one.
Optimum search_libraries(const Acquisition& acquisition, const Encoding& encoding, const SearchPlan& plan,
                         Optimum best, Shortlists& shortlists, Random& random);

/// `length` of the candidates for a batch to be chosen from: the best few, then ever fewer of the later
/// ranks, to which the pending trials will turn the search. Requires that many.
Tensor shortlist_of(const Acquisition& acquisition, const Tensor& candidates, std::size_t length);
/// The best row that is not excluded, or nothing if all are.
std::optional<Optimum> best_among(const Acquisition& acquisition, const Tensor& candidates,
                                  const Exclusion& excluded);

}  // namespace nninf
