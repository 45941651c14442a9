export module nninf.optimizer:methods;

import nninf.error;
import nninf.space;
import nninf.standard;
import nninf.strategy;
import nninf.study;
import nninf.surrogate;

export namespace nninf {

/// The names that `Options::method` may take, the default first.
std::vector<std::string_view> method_names();

/// Whether their criterion is the log of expected improvement, from which the log of a cost can be taken.
bool seeks_improvement(const Options& options);

/// Throws unless the method and the space can take a network.
void check_takes_network(const Space& space, const Options& options);

/// The method that `options` names, which must have its goal set. Throws if an option is invalid, and adds to
/// `warnings` if one will have no effect.
Method make_method(const Encoding& encoding, const Options& options, std::vector<Diagnostic>& warnings,
                   const std::optional<ExternalFeatures>& external = {});

}  // namespace nninf
