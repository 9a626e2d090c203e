/* The C interface of adaro. Generated from bindings/c/src by `bindings/c/test --update`. */

#ifndef ADARO_H
#define ADARO_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The row of a product that is in the objective.
#define ADARO_OBJECTIVE -1

// A column that the planner chooses now.
#define ADARO_FIRST_STAGE 0

// A column that the adversary chooses.
#define ADARO_UNCERTAIN 1

// A column that the planner chooses last.
#define ADARO_RECOURSE 2

// Whether a call worked. What a solve proved is not a code, but the status of its result.
typedef enum AdaroCode {
  // It worked.
  ADARO_CODE_OK = 0,
  // A fault in adaro.
  ADARO_CODE_INTERNAL = 1,
  // The model, a file or an argument cannot be used.
  ADARO_CODE_BAD_INPUT = 2,
} AdaroCode;

// What is proved. `docs/command-line.md` says what each means for each call.
typedef enum AdaroStatus {
  // Nothing is known.
  ADARO_STATUS_NO_SOLUTION = 0,
  // Proved feasible, and within the gap.
  ADARO_STATUS_OPTIMAL = 1,
  // Proved infeasible.
  ADARO_STATUS_INFEASIBLE = 2,
  // Proved to improve without limit.
  ADARO_STATUS_UNBOUNDED = 3,
  // Proved feasible, with the gap open.
  ADARO_STATUS_FEASIBLE = 4,
  // There is a plan, but it is not proved feasible.
  ADARO_STATUS_UNVERIFIED = 5,
} AdaroStatus;

// Why a run ended.
typedef enum AdaroStop {
  // It ran to its end.
  ADARO_STOP_CONVERGED = 0,
  // The time limit passed.
  ADARO_STOP_TIME_LIMIT = 1,
  // The options' `cancel` was set.
  ADARO_STOP_INTERRUPTED = 2,
  // The method can prove no more.
  ADARO_STOP_METHOD_LIMIT = 3,
  // Rounding defeated it.
  ADARO_STOP_NUMERICAL = 4,
  // The limit of `adaro_problem_set_memory_limit` was passed.
  ADARO_STOP_MEMORY_LIMIT = 5,
} AdaroStop;

// An LP and its last basis.
typedef struct AdaroLp AdaroLp;

// A two-stage problem. Any number of threads may solve it at once.
typedef struct AdaroProblem AdaroProblem;

// The result of `adaro_solve`, `adaro_check` or `adaro_respond`.
typedef struct AdaroResult AdaroResult;

// The term `coefficient * uncertain * other`, where both are indices of columns.
typedef struct AdaroProduct {
  // The index of its row, or `ADARO_OBJECTIVE`.
  ptrdiff_t row;
  // An uncertain column.
  size_t uncertain;
  // A first-stage or recourse column.
  size_t other;
  // Its coefficient.
  double coefficient;
} AdaroProduct;

// A linear model, by rows. Start from all zeros. Indices count from 0, and a bound of 1e20 or more is infinite.
typedef struct AdaroArrays {
  // The number of columns.
  size_t num_columns;
  // Each column's cost.
  const double *costs;
  // Each column's lower bound.
  const double *lower;
  // Each column's upper bound.
  const double *upper;
  // Nonzero for each column that is integer. May be null.
  const uint8_t *integer;
  // Each column's name. May be null. In a two-stage problem, only an empty name may repeat.
  const char *const *column_names;
  // The number of rows.
  size_t num_rows;
  // Each row's lower side.
  const double *row_lower;
  // Each row's upper side.
  const double *row_upper;
  // Row `i` has the entries from `row_starts[i]` up to `row_starts[i + 1]`. The first start is 0.
  const size_t *row_starts;
  // Each entry's column.
  const size_t *indices;
  // Each entry's coefficient.
  const double *values;
  // Each row's name, likewise.
  const char *const *row_names;
  // The number of products.
  size_t num_products;
  // The products.
  const struct AdaroProduct *products;
  // The objective's constant.
  double offset;
  // Nonzero to maximise.
  uint8_t maximize;
} AdaroArrays;

// A result's verdict and numbers. A number that is not known is NaN.
typedef struct AdaroSummary {
  // What is proved.
  enum AdaroStatus status;
  // Why the run ended.
  enum AdaroStop stop;
  // A proved limit on the plan's worst case; from `adaro_respond`, the cost in the given scenario.
  double objective;
  // A proved limit from the other side.
  double bound;
  // What the plan really costs in the worst case that was found.
  double worst_cost;
} AdaroSummary;

// The settings of a run. Start from `adaro_default_options`; a null pointer means those.
typedef struct AdaroOptions {
  // The relative gap at which a run ends.
  double gap;
  // In seconds; infinite for none.
  double time_limit;
  // Zero for one a core.
  size_t threads;
  // The name of a method, or null for `auto`.
  const char *method;
  // Unless this is null, the run ends with its best result once another thread or a signal handler makes it nonzero.
  int32_t *cancel;
} AdaroOptions;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Why this thread's last failed call failed. The text lasts until the thread's next failure.
const char *adaro_last_error(void);

// Copies a model that has no integer columns and no products.
enum AdaroCode adaro_lp_new(const struct AdaroArrays *arrays, struct AdaroLp **out);

// Changes the bounds of a column.
enum AdaroCode adaro_lp_set_bounds(struct AdaroLp *lp, size_t column, double lower, double upper);

// Changes the sides of a row.
enum AdaroCode adaro_lp_set_sides(struct AdaroLp *lp, size_t row, double lower, double upper);

// Changes the cost of a column.
enum AdaroCode adaro_lp_set_cost(struct AdaroLp *lp, size_t column, double cost);

// Appends a row, with `length` entries in the columns `indices`.
enum AdaroCode adaro_lp_add_row(struct AdaroLp *lp,
                                double lower,
                                double upper,
                                size_t length,
                                const size_t *indices,
                                const double *values);

// Appends a column, with `length` entries in the rows `indices`.
enum AdaroCode adaro_lp_add_column(struct AdaroLp *lp,
                                   double cost,
                                   double lower,
                                   double upper,
                                   size_t length,
                                   const size_t *indices,
                                   const double *values);

// Solves from the last basis, and stores the verdict and the objective in `out`.
enum AdaroCode adaro_lp_solve(struct AdaroLp *lp, struct AdaroSummary *out);

// The optimal value of each column; null unless the last solve was optimal, with no edit since. The values last until
// the next edit or solve, and their number is stored in `length` unless that is null.
const double *adaro_lp_values(const struct AdaroLp *lp, size_t *length);

// Like `adaro_lp_values`, for each row's dual.
const double *adaro_lp_duals(const struct AdaroLp *lp, size_t *length);

// Frees an LP, unless it is null.
void adaro_lp_free(struct AdaroLp *lp);

// Copies a model, with the stage of each of its columns. Rows of uncertain columns alone define the uncertainty set.
enum AdaroCode adaro_problem_from_arrays(const struct AdaroArrays *arrays,
                                         const int32_t *stages,
                                         struct AdaroProblem **out);

// Like `adaro_problem_from_arrays`, but the uncertainty set is made of the rows at the indices `set_rows`, and the
// bounds of the uncertain columns. Every other row must hold for every scenario.
enum AdaroCode adaro_problem_from_arrays_with_set(const struct AdaroArrays *arrays,
                                                  const int32_t *stages,
                                                  const size_t *set_rows,
                                                  size_t num_set_rows,
                                                  struct AdaroProblem **out);

// Reads an LP or MPS file. `recourse` and `uncertain` are lists of name patterns that end with a null. If both are
// null, the stages file beside the model is read.
enum AdaroCode adaro_problem_read(const char *path,
                                  const char *const *recourse,
                                  const char *const *uncertain,
                                  struct AdaroProblem **out);

// Like `adaro_problem_read`. Unless it is null, `set_rows` is such a list too, of the rows that define the uncertainty
// set; it adds to those of a stages file. Every other row must then hold for every scenario.
enum AdaroCode adaro_problem_read_with_set(const char *path,
                                           const char *const *recourse,
                                           const char *const *uncertain,
                                           const char *const *set_rows,
                                           struct AdaroProblem **out);

// Makes each later run on the problem end, with its best result, once the whole process holds more than `megabytes`
// of 2^20 bytes. Infinity is no limit. The problem must be in no other call.
enum AdaroCode adaro_problem_set_memory_limit(struct AdaroProblem *problem, double megabytes);

// One of the warnings about a problem, counted from 0, which lasts as long as the problem; null after the last.
const char *adaro_problem_warning(const struct AdaroProblem *problem, size_t index);

// The number of columns in a stage. Plans, scenarios and recourses list them in the model's order.
size_t adaro_problem_size(const struct AdaroProblem *problem, int32_t stage);

// The name of a stage's column, which lasts as long as the problem; null if there is no such column.
const char *adaro_problem_name(const struct AdaroProblem *problem, int32_t stage, size_t index);

// Frees a problem, unless it is null. Its results stay valid.
void adaro_problem_free(struct AdaroProblem *problem);

// The verdict and the numbers.
struct AdaroSummary adaro_result_summary(const struct AdaroResult *result);

// The plan, the worst case or the recourse there, as `stage` says; null if it is not known. The values last as long as
// the result, and their number is stored in `length` unless that is null.
const double *adaro_result_values(const struct AdaroResult *result, int32_t stage, size_t *length);

// All of the result, as the `adaro` command prints it with `--json`. The text lasts as long as the result.
const char *adaro_result_json(const struct AdaroResult *result);

// Frees a result, unless it is null.
void adaro_result_free(struct AdaroResult *result);

// A gap of 1e-4, no time limit, and every core.
struct AdaroOptions adaro_default_options(void);

// Finds the plan with the best worst case.
enum AdaroCode adaro_solve(const struct AdaroProblem *problem,
                           const struct AdaroOptions *options,
                           struct AdaroResult **out);

// Finds the worst case of a plan, or a scenario that breaks it.
enum AdaroCode adaro_check(const struct AdaroProblem *problem,
                           const double *plan,
                           size_t plan_length,
                           const struct AdaroOptions *options,
                           struct AdaroResult **out);

// Finds the best recourse for a plan, once the scenario is known.
enum AdaroCode adaro_respond(const struct AdaroProblem *problem,
                             const double *plan,
                             size_t plan_length,
                             const double *scenario,
                             size_t scenario_length,
                             const struct AdaroOptions *options,
                             struct AdaroResult **out);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* ADARO_H */
