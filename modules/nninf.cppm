/// Everything that a user of the library needs. Only these names are promised to stay.
export module nninf;

import nninf.error;
import nninf.optimizer;
import nninf.report;
import nninf.space;
import nninf.study;
import nninf.study_file;
import nninf.table;
import nninf.tensor_autodiff;
#ifndef __clang__
export import nninf.standard;  // GCC needs it even for a loop over a vector
#endif

// NOLINTBEGIN(misc-unused-using-decls): importers use them
export namespace nninf {

using nninf::Diagnostic;
using nninf::Error;

using nninf::array;
using nninf::as_batch;
using nninf::as_block;
using nninf::as_fidelity;
using nninf::at_most_nonzero;
using nninf::boolean;
using nninf::choice;
using nninf::Condition;
using nninf::Constraint;
using nninf::constraint_of;
using nninf::Descriptors;
using nninf::forbid;
using nninf::Goal;
using nninf::integer;
using nninf::Objective;
using nninf::only_when;
using nninf::ordinal;
using nninf::OutcomeConstraint;
using nninf::OutcomeValues;
using nninf::Parameter;
using nninf::Params;
using nninf::Range;
using nninf::real;
using nninf::Scale;
using nninf::Space;
using nninf::Value;
using nninf::with_guess;

using nninf::Batch;
using nninf::Campaign;
using nninf::EarlierResult;
using nninf::ExternalNetwork;
using nninf::Network;
using nninf::Options;
using nninf::PaperOptions;
using nninf::Schedule;

using nninf::AskOptions;
using nninf::BlackBox;
using nninf::Comparison;
using nninf::ComparisonInfluence;
using nninf::Experiment;
using nninf::HeldOut;
using nninf::Importance;
using nninf::minimize;
using nninf::Optimizer;
using nninf::OutcomesBox;
using nninf::Prediction;
using nninf::Recommendation;
using nninf::RowInfluence;
using nninf::RunLimits;
using nninf::SettingWindow;
using nninf::Source;
using nninf::SuspectResult;
using nninf::Trial;
using nninf::TrialId;
using nninf::TrialInfluence;

using nninf::Event;
using nninf::Executor;
using nninf::Feed;
using nninf::Progress;
using nninf::Subscriber;
using nninf::Subscription;

using nninf::Draft;
using nninf::draft_space;
using nninf::DraftOptions;
using nninf::read_csv;
using nninf::ResultsTable;
using nninf::sheet_as_csv;
using nninf::to_csv;

using nninf::Journal;
using nninf::open_study;
using nninf::read_study;

using nninf::report_html;

}  // namespace nninf
// NOLINTEND(misc-unused-using-decls)
