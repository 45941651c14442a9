/* nninf's C API. docs/c.md has examples and the JSON formats.
 *
 * A function that can fail returns NULL on success, or an error for the caller to free. A failed call has
 * changed nothing and written no output. Text is UTF-8. The caller frees each `char**` output with
 * nninf_free. All calls on an optimizer are thread-safe, except nninf_destroy. Asks take turns, and so do
 * questions to the model, but no other call waits for them.
 *
 * JSON shapes:
 *   params      {"rate": 0.01, "solvent": "water", "image": [0.1, 0.2], "degas": true}: an inactive
 *               parameter is absent or null
 *   experiment  {"params": params, "value": 1.5, "stderr": 0.1}: pending if "value" is absent or null,
 *               failed with "state": "failed". "values" and "stderrs" may stand in place of those two.
 *               With "earlier": true it may be of an earlier space, with other ranges and labels
 *   values      {"yield": 81, "cost": 0.1}: by outcome; null leaves one out, and "failed" says that it failed
 *   trial       {"id": 0, "state": "complete", "params": params, "value": 1.5, "stderr": null,
 *               "values": values}, where the states are pending, complete, failed, cancelled and retracted,
 *               and "value" is null with several objectives. Also, where they apply: "stderrs": values,
 *               "failed_outcomes": ["cost"], "failure": its cause, and "reason": why it was chosen
 *   options     {"goal": "maximize", "seed": 7, "method": "auto", "initial_samples": 10, "beta": 4,
 *                "schedule": "constant", "paper": {"hidden": [8, 8, 4], "activation": "relu", "rank": 5,
 *                "hessian_samples": 15, "influence_samples": 8}, "network": see nninf_network_json,
 *                "pretrain": [experiment, ...] or {"a campaign's name": [experiment, ...], ...}}:
 *               any key may be absent or null
 *   diagnostic  {"code": "out_of_range", "message": "trial 3: ...", "detail": "..."}: an error or a warning.
 *               Also, where they apply: "field", "line", "column" and "trial". See docs/diagnostics.md
 */
#ifndef NNINF_H
#define NNINF_H

/* NOLINTBEGIN(modernize-*,readability-identifier-naming,performance-enum-size): this is C */

#include <stddef.h>

#if defined(_WIN32) && defined(NNINF_BUILDING)
#define NNINF_API __declspec(dllexport)
#elif defined(__GNUC__) && !defined(_WIN32)
#define NNINF_API __attribute__((visibility("default")))
#else
#define NNINF_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

typedef struct nninf_error nninf_error;
typedef struct nninf_optimizer nninf_optimizer;
typedef struct nninf_subscription nninf_subscription;
typedef struct nninf_feed nninf_feed;
typedef struct nninf_run nninf_run;
typedef struct nninf_stop nninf_stop;

/* Errors and memory */

typedef enum nninf_kind {
  NNINF_OK = 0,            /* the kind of NULL */
  NNINF_INVALID_INPUT = 1, /* an argument or a file's content breaks a rule */
  NNINF_EXHAUSTED = 2,     /* every point of the space, or every candidate, has been tried */
  NNINF_STORAGE = 3,       /* a study could not be read, locked or written */
  NNINF_INTERNAL = 4,      /* out of memory, or a fault in nninf */
  NNINF_STOPPED = 5        /* the stop flag of nninf_until was raised */
} nninf_kind;

NNINF_API nninf_kind nninf_error_kind(const nninf_error* error);
/* These three texts are valid until the error is freed. */
NNINF_API const char* nninf_error_message(const nninf_error* error);
NNINF_API const char* nninf_error_code(const nninf_error* error);
/* A diagnostic, with "problems": [diagnostic, ...] if a table has several. */
NNINF_API const char* nninf_error_json(const nninf_error* error);
NNINF_API void nninf_error_free(nninf_error* error);
NNINF_API void nninf_free(char* text);

/* Optimizers and studies */

/* `space_json` is the text of a space file. `options_json` may be NULL. */
NNINF_API nninf_error* nninf_create(const char* space_json, const char* options_json,
                                    nninf_optimizer** optimizer);
/* Creates or resumes the study file at `path`, and locks it. With a NULL `space_json` it must exist.
 * In WebAssembly, which has no files, it gives NNINF_STORAGE. */
NNINF_API nninf_error* nninf_open_study(const char* path, const char* space_json, const char* options_json,
                                        nninf_optimizer** optimizer);
/* The study as text. An earlier text is always a prefix of a later one. */
NNINF_API nninf_error* nninf_save(const nninf_optimizer* optimizer, char** text);
/* Reopens a saved text. Asking first offers again the trials that were asked for and are still pending, */
NNINF_API nninf_error* nninf_load(const char* text, size_t size, nninf_optimizer** optimizer);
/* unless this has said that they are still running. */
NNINF_API nninf_error* nninf_keep_pending(nninf_optimizer* optimizer);
NNINF_API void nninf_destroy(nninf_optimizer* optimizer);

/* Goes on in another space, with every trial so far. `so_far_json` is NULL, or params with the value that
 * each new parameter had in those. */
NNINF_API nninf_error* nninf_change_space(nninf_optimizer* optimizer, const char* space_json,
                                          const char* so_far_json);

/* Checks a space, and that some point meets its constraints. `json` may be NULL, or gets its normal form. */
NNINF_API nninf_error* nninf_check_space(const char* space_json, char** json);
/* The text of a choice's "descriptors", from `count` numbers in rows of `columns`, one for each of its
 * values. NaN is a missing number. A large table comes back as a short summary. */
NNINF_API nninf_error* nninf_descriptors_json(const double* values, size_t count, size_t columns,
                                              char** json);
NNINF_API nninf_error* nninf_float_descriptors_json(const float* values, size_t count, size_t columns,
                                                    char** json);
/* The text of an options "network": {"layers": [...], "weights": the safetensors file in base64}. */
NNINF_API nninf_error* nninf_network_json(const char* layers_json, const void* safetensors, size_t size,
                                          char** json);

/* A network that runs outside nninf; see docs/networks.md */

/* A row of numbers for each of some points, one row after another. */
typedef struct nninf_batch {
  size_t rows;
  size_t columns;
  const double* values;
} nninf_batch;
typedef struct nninf_reply nninf_reply;

/* Adds each group of features to `reply`. Its arguments are valid during the call, in which it must not call
 * the optimizer. */
typedef void (*nninf_features)(const nninf_batch* inputs, nninf_reply* reply, void* context);
/* Adds the gradient by the inputs of the sum of weights times features. `weights` has a batch for each group.
 */
typedef void (*nninf_gradients)(const nninf_batch* inputs, const nninf_batch* weights, size_t groups,
                                nninf_reply* reply, void* context);
/* Copies the values. */
NNINF_API void nninf_reply_add(nninf_reply* reply, const double* values, size_t rows, size_t columns);
/* Fails the call that needed the network. */
NNINF_API void nninf_reply_fail(nninf_reply* reply, const char* why);

/* The network guides the search from now on. `gradients` may be NULL. `context` must stay valid until the
 * optimizer is destroyed. A reopened study asks only once it has its network again, and refuses another
 * unless `replace` is not 0. */
NNINF_API nninf_error* nninf_use_network(nninf_optimizer* optimizer, nninf_features features,
                                         nninf_gradients gradients, void* context, int replace);

/* Ask and tell */

NNINF_API nninf_error* nninf_ask(nninf_optimizer* optimizer, size_t* id);
/* [trial, ...]: `count` of them, or fewer if the points run out, but never none. `candidates_json` is NULL,
 * or [params, ...] to choose among. The same text as last time is not parsed again. */
NNINF_API nninf_error* nninf_ask_json(nninf_optimizer* optimizer, size_t count, const char* candidates_json,
                                      char** json);
/* The same, with the values of some parameters given as params. The others are chosen to suit them. */
NNINF_API nninf_error* nninf_ask_fixed_json(nninf_optimizer* optimizer, size_t count, const char* fixed_json,
                                            const char* candidates_json, char** json);
/* The same within a budget: the experiments that are `remaining`, these included, or with a fidelity their
 * cost. `fixed_json` may be NULL too. */
NNINF_API nninf_error* nninf_ask_within_json(nninf_optimizer* optimizer, size_t count, double remaining,
                                             const char* fixed_json, const char* candidates_json,
                                             char** json);
/* For a pending or retracted trial. NaN or an infinity is a failure. A `standard_error` of 0 means none. */
NNINF_API nninf_error* nninf_tell(nninf_optimizer* optimizer, size_t id, double value, double standard_error);
/* The same for `count` outcomes by name. Those left out may be told later. `standard_errors` may be NULL. */
NNINF_API nninf_error* nninf_tell_values(nninf_optimizer* optimizer, size_t id, const char* const* names,
                                         const double* values, const double* standard_errors, size_t count);
/* The same with values as JSON. `stderrs_json` may be NULL. */
NNINF_API nninf_error* nninf_tell_json(nninf_optimizer* optimizer, size_t id, const char* values_json,
                                       const char* stderrs_json);
/* For a compared objective: the winner was chosen over `count` other trials. They all become complete. */
NNINF_API nninf_error* nninf_prefer(nninf_optimizer* optimizer, size_t winner, const size_t* losers,
                                    size_t count);
/* The same with the losers as [id, ...]. */
NNINF_API nninf_error* nninf_prefer_json(nninf_optimizer* optimizer, size_t winner, const char* losers_json);
NNINF_API nninf_error* nninf_fail(nninf_optimizer* optimizer, size_t id);
/* The same, with the cause or NULL. Any bytes will do: they are kept as UTF-8, cut to 1,000 bytes. */
NNINF_API nninf_error* nninf_fail_because(nninf_optimizer* optimizer, size_t id, const char* why);
NNINF_API nninf_error* nninf_cancel(nninf_optimizer* optimizer, size_t id);
/* Takes back a result, a failure or a trial's comparisons. To correct one, retract it and tell it again. */
NNINF_API nninf_error* nninf_retract(nninf_optimizer* optimizer, size_t id);
/* Records all of [experiment, ...] or none. `json` may be NULL, or gets [trial, ...]. */
NNINF_API nninf_error* nninf_add_json(nninf_optimizer* optimizer, const char* experiments_json, char** json);

/* Trials without JSON. A boolean is the number 0 or 1, and an inactive parameter is an error. */

NNINF_API nninf_error* nninf_trial_number(const nninf_optimizer* optimizer, size_t id, const char* name,
                                          double* number);
/* The label is valid until the optimizer is destroyed. */
NNINF_API nninf_error* nninf_trial_label(const nninf_optimizer* optimizer, size_t id, const char* name,
                                         const char** label);
/* `size` must be the array's number of elements. */
NNINF_API nninf_error* nninf_trial_array(const nninf_optimizer* optimizer, size_t id, const char* name,
                                         double* elements, size_t size);
/* An error if no result is feasible yet, or if there are several objectives. A compared one has the value
 * NaN. */
NNINF_API nninf_error* nninf_best(const nninf_optimizer* optimizer, size_t* id, double* value);

/* The study as JSON */

NNINF_API nninf_error* nninf_space_json(const nninf_optimizer* optimizer, char** json);
/* With "goal" set if there is one objective. */
NNINF_API nninf_error* nninf_options_json(const nninf_optimizer* optimizer, char** json);
NNINF_API nninf_error* nninf_trial_json(const nninf_optimizer* optimizer, size_t id, char** json);
NNINF_API nninf_error* nninf_trials_json(const nninf_optimizer* optimizer, char** json);
NNINF_API nninf_error* nninf_pending_json(const nninf_optimizer* optimizer, char** json);
/* [{"winner": 3, "losers": [2]}, ...], in the order made. */
NNINF_API nninf_error* nninf_comparisons_json(const nninf_optimizer* optimizer, char** json);
/* A number: the cost of the trials that are complete or failed. Without a fidelity, each costs 1. */
NNINF_API nninf_error* nninf_spent_json(const nninf_optimizer* optimizer, char** json);
/* A number: the cost of an experiment with those values. NULL, or leaving the fidelity out, means its target.
 */
NNINF_API nninf_error* nninf_cost_json(const nninf_optimizer* optimizer, const char* params_json,
                                       char** json);
/* A trial, or null. */
NNINF_API nninf_error* nninf_best_json(const nninf_optimizer* optimizer, char** json);
/* [trial, ...]: the feasible trials that no other dominates. */
NNINF_API nninf_error* nninf_pareto_json(const nninf_optimizer* optimizer, char** json);
/* The same without the suspects, unless every feasible trial is one. */
NNINF_API nninf_error* nninf_trusted_pareto_json(const nninf_optimizer* optimizer, char** json);
/* true or false: whether a trial is feasible as measured, and at least as good as `target`. If `fixed_json`
 * is not null, the trial must have those values. */
NNINF_API nninf_error* nninf_has_reached_json(const nninf_optimizer* optimizer, double target,
                                              const char* fixed_json, char** json);
/* While there are results but none is feasible, the trial that comes nearest; otherwise null. */
NNINF_API nninf_error* nninf_nearest_to_feasible_json(const nninf_optimizer* optimizer, char** json);
/* [diagnostic, ...]: the warnings since the last call of this or the next. */
NNINF_API nninf_error* nninf_take_diagnostics_json(nninf_optimizer* optimizer, char** json);
/* ["text", ...]: the same, as their messages alone. */
NNINF_API nninf_error* nninf_take_warnings_json(nninf_optimizer* optimizer, char** json);

/* Questions to the model. All but suspects need at least one result. `points_json` is [params, ...]. */

/* {"mean": [...], "sigma": [...]}. Unless `noise` is 0, sigma is that of a new measurement. */
NNINF_API nninf_error* nninf_predict_json(const nninf_optimizer* optimizer, const char* points_json,
                                          int noise, char** json);
/* {"low": [...], "high": [...]}: the central 95% of the same predictions, within the objective's range. */
NNINF_API nninf_error* nninf_intervals_json(const nninf_optimizer* optimizer, const char* points_json,
                                            int noise, char** json);
/* [number, ...]: what the next ask without candidates maximises. */
NNINF_API nninf_error* nninf_acquisition_json(const nninf_optimizer* optimizer, const char* points_json,
                                              char** json);
/* {"rate": [0.01, 0.04], ...}: the bounds within which that ask searches, or null for the whole space. */
NNINF_API nninf_error* nninf_trust_region_json(const nninf_optimizer* optimizer, char** json);
/* [{"trial": trial, "influence": 0.3}, ...], the largest in size first. For a compared objective each is a
 * choice: the trial is its winner, and it has "losers": [trial, ...]. If "pretrain" names its campaigns,
 * their rows are listed too, even before any result: each has its "campaign", and its position there as the
 * trial's id. */
NNINF_API nninf_error* nninf_explain_json(const nninf_optimizer* optimizer, const char* params_json,
                                          char** json);
/* [{"id": 0, "value": 1.5, "mean": 1.4, "sigma": 0.2}, ...]: each result, predicted from the others. */
NNINF_API nninf_error* nninf_leave_one_out_json(const nninf_optimizer* optimizer, char** json);
/* The same shape, each with its "outcome": the results that the others contradict. */
NNINF_API nninf_error* nninf_suspects_json(const nninf_optimizer* optimizer, char** json);
/* [{"kind": "campaign", "name": "ligand A", "parameter": "", "outcome": "yield", "results": 60, "trust": 0.8,
 * "offset": null, "tested": true}, ...]. The other kinds are fidelity, block and drift. It needs no result.
 * `fixed_json` is NULL, or params with a new label, whose asks have the other labels as campaigns. */
NNINF_API nninf_error* nninf_sources_json(const nninf_optimizer* optimizer, const char* fixed_json,
                                          char** json);
/* The settings that the model expects to be best: {"params": {...}, "expected": {"yield": 81.2}, "intervals":
 * {"yield": [78, 84]}, "window": {"heat": [76, 88], "ligand": ["B", "D"]}, "at_bounds": ["hours"],
 * "negligible":
 * {"yield": 1.1}, "keeps_constraints": true}. `fixed_json` and `candidates_json` may be NULL. */
NNINF_API nninf_error* nninf_recommend_json(const nninf_optimizer* optimizer, const char* fixed_json,
                                            const char* candidates_json, char** json);
/* A number: the chance that one of so many more experiments truly beats that recommendation by `gain`, or if
 * that is NaN by what is negligible. `outcome` is NULL for the first objective. */
NNINF_API nninf_error* nninf_chance_of_gain_json(const nninf_optimizer* optimizer, double gain,
                                                 size_t experiments, const char* outcome,
                                                 const char* fixed_json, const char* candidates_json,
                                                 char** json);
/* true or false: whether that chance is slim for the `remaining` budget. It needs no result. */
NNINF_API nninf_error* nninf_can_stop_json(const nninf_optimizer* optimizer, double gain, double remaining,
                                           const char* fixed_json, char** json);
/* [{"name": "rate", "share": 0.8}, ...], the most important first. */
NNINF_API nninf_error* nninf_importance_json(const nninf_optimizer* optimizer, char** json);

/* The same questions about any outcome. NULL means the one objective. */

NNINF_API nninf_error* nninf_predict_outcome_json(const nninf_optimizer* optimizer, const char* outcome,
                                                  const char* points_json, int noise, char** json);
NNINF_API nninf_error* nninf_intervals_outcome_json(const nninf_optimizer* optimizer, const char* outcome,
                                                    const char* points_json, int noise, char** json);
NNINF_API nninf_error* nninf_explain_outcome_json(const nninf_optimizer* optimizer, const char* outcome,
                                                  const char* params_json, char** json);
NNINF_API nninf_error* nninf_leave_one_out_outcome_json(const nninf_optimizer* optimizer, const char* outcome,
                                                        char** json);
NNINF_API nninf_error* nninf_importance_outcome_json(const nninf_optimizer* optimizer, const char* outcome,
                                                     char** json);

/* The page of `nninf report --html`. It changes nothing in the optimizer, and needs a result. */
NNINF_API nninf_error* nninf_report_html(const nninf_optimizer* optimizer, char** html);
/* The same, as with --fix, --gain and --remaining. Each may be left out, as NULL or NaN. */
NNINF_API nninf_error* nninf_report_for_html(const nninf_optimizer* optimizer, const char* fixed_json,
                                             double gain, double remaining, char** html);

/* Tables. `bytes` is a CSV file or an .xlsx workbook as it was saved; see docs/tables.md. */

enum {
  NNINF_TABLE_CANDIDATES = 0, /* only the parameters' columns */
  NNINF_TABLE_RESULTS = 1,
  NNINF_TABLE_EARLIER = 2 /* results for the option "pretrain", which may lie outside the space */
};

/* {"experiments": [experiment, ...], "warnings": ["text", ...], "diagnostics": [diagnostic, ...]}: the last
 * two say the same. `kind` is an NNINF_TABLE_ constant. */
NNINF_API nninf_error* nninf_read_csv(const char* space_json, const void* bytes, size_t size, int kind,
                                      char** json);
/* Records every row or none. `count` may be NULL, or gets the number of rows. */
NNINF_API nninf_error* nninf_add_csv(nninf_optimizer* optimizer, const void* bytes, size_t size,
                                     size_t* count);
/* One sheet of a workbook, as a table for these functions. Otherwise they take the first with the columns. */
NNINF_API nninf_error* nninf_sheet_as_csv(const void* bytes, size_t size, const char* sheet, char** text);
/* {"sheets": ["name", ...], "columns": ["name", ...]}: a workbook's visible sheets, and the likeliest header.
 */
NNINF_API nninf_error* nninf_table_columns(const void* bytes, size_t size, char** json);
/* A space that fits a table of results: {"space": space, "notes": ["what was assumed or left out", ...],
 * "diagnostics": [diagnostic, ...]}. Those are its doubts, and their messages are also the last of the notes.
 * `columns_json` has lists of columns' names under any of "maximize", "minimize", "settings", "include" and
 * "ignore", and "blocks" for plates, days or the like. */
NNINF_API nninf_error* nninf_draft_space(const void* bytes, size_t size, const char* columns_json,
                                         char** json);
/* The complete, failed and pending trials, as a table that nninf_add_csv reads back. */
NNINF_API nninf_error* nninf_trials_csv(const nninf_optimizer* optimizer, char** text);

/* Events */

/* `event_json` is {"kind": "told", "trial": trial}, valid during the call. The kinds are asked, added, told,
 * failed, cancelled, retracted and improved. A subscriber may call the optimizer, but not destroy it. */
typedef void (*nninf_subscriber)(const char* event_json, void* context);

NNINF_API nninf_error* nninf_subscribe(nninf_optimizer* optimizer, nninf_subscriber subscriber, void* context,
                                       nninf_subscription** subscription);
/* Ends and frees a subscription, before or after its optimizer is destroyed. */
NNINF_API void nninf_unsubscribe(nninf_subscription* subscription);

typedef void (*nninf_wake)(void* context);
/* The study as it stands, {"space": space, "trials": [trial, ...], "comparisons": [...]}, and from this
 * moment on a queue of all its changes. `wake` is NULL, or is called by the change that finds the queue
 * empty. */
NNINF_API nninf_error* nninf_follow(const nninf_optimizer* optimizer, nninf_wake wake, void* context,
                                    nninf_feed** feed, char** json);
/* The oldest event, after waiting for one for at most so many `seconds`, or null. One thread at a time.
 * A feed has more kinds: offered, updated, and space_changed, which has a "space" and a null "trial". Later
 * releases may add others. The kind preferred has "losers": [id, ...]. */
NNINF_API nninf_error* nninf_feed_next_json(nninf_feed* feed, double seconds, char** json);
/* Ends and frees a feed, before or after its optimizer is destroyed. */
NNINF_API void nninf_unfollow(nninf_feed* feed);

/* Stopping, and progress */

typedef int (*nninf_poll)(void* context);
/* A flag that stays raised. `poll` is NULL, or is called by the working thread about twenty times a second,
 * and raises the flag by returning other than 0. */
NNINF_API nninf_error* nninf_stop_create(nninf_poll poll, void* context, nninf_stop** stop);
/* Raises it, from any thread or a signal handler. */
NNINF_API void nninf_stop_request(nninf_stop* stop);
/* At any time: the handles that use it keep it. */
NNINF_API void nninf_stop_free(nninf_stop* stop);
/* It is called by the working thread, and must not ask or question the optimizer. */
typedef void (*nninf_progress)(size_t done, size_t total, void* context);
/* Another handle of the same study, whose asks and questions give NNINF_STOPPED soon after `stop` is raised,
 * and tell `progress` of their steps. Either may be NULL. The study ends once each handle is destroyed. */
NNINF_API nninf_error* nninf_until(nninf_optimizer* optimizer, const nninf_stop* stop,
                                   nninf_progress progress, void* context, nninf_optimizer** handle);

/* The decisions of a run, for a loop of your own with any number of workers. One thread at a time. */

/* `limits_json` is {"budget": 60, "target": 0.1, "gain": 0.5, "fixed": params, "patience": 5}, of which all
 * but the budget may be absent or null; see docs/cpp.md. The run keeps the study, and the handle's stop flag.
 */
NNINF_API nninf_error* nninf_run_create(nninf_optimizer* optimizer, const char* limits_json, nninf_run** run);
/* Has a pending trial that nobody is working on run before any new one. */
NNINF_API nninf_error* nninf_run_resume(nninf_run* run, size_t id);
/* Asks in the run's place, as among candidates, within the `remaining` budget. It returns NNINF_OK with the
 * new trial's `id`, NNINF_EXHAUSTED, or any other kind to give NNINF_STOPPED. */
typedef nninf_kind (*nninf_asker)(double remaining, size_t* id, void* context);
/* A trial to start now, or null until one of those under way has ended. With none under way, null ends the
 * run. `ask` may be NULL. */
NNINF_API nninf_error* nninf_run_next_json(nninf_run* run, nninf_asker ask, void* context, char** json);
/* Its evaluation has ended: it has been told, failed or cancelled, or stays pending. */
NNINF_API nninf_error* nninf_run_release(nninf_run* run, size_t id);
/* With a patience, takes the failures back if no trial has ever worked. `cut_short` is 0 unless the run ends
 * before its time. */
NNINF_API nninf_error* nninf_run_finish(nninf_run* run, int cut_short);
NNINF_API void nninf_run_free(nninf_run* run);

#ifdef __cplusplus
}
#endif

/* NOLINTEND(modernize-*,readability-identifier-naming,performance-enum-size) */

#endif
