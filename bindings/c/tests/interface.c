/* Every function of the interface, with good input and with bad. Run from the project's root. */
#undef NDEBUG
#include <assert.h>
#include <math.h>
#include <string.h>

#include "adaro.h"

#define NEAR(value, expected) assert(fabs((value) - (expected)) < 1e-6)
#define REFUSED(call, message) assert((call) == ADARO_CODE_BAD_INPUT && strstr(adaro_last_error(), message))

static const double costs[] = {3, 0, 2}, lower[] = {0, 80, 0}, upper[] = {INFINITY, 120, 30};
static const double row_lower[] = {0}, row_upper[] = {INFINITY}, values[] = {1, -1, 1};
static const size_t starts[] = {0, 3}, indices[] = {0, 1, 2};
static const int32_t stages[] = {ADARO_FIRST_STAGE, ADARO_UNCERTAIN, ADARO_RECOURSE};
static const AdaroArrays stock = {.num_columns = 3, .costs = costs, .lower = lower, .upper = upper, .num_rows = 1,
    .row_lower = row_lower, .row_upper = row_upper, .row_starts = starts, .indices = indices, .values = values};

static void solve_check_and_respond(void) {
    AdaroArrays priced = stock;
    priced.num_products = 1;
    priced.products = &(AdaroProduct){ADARO_OBJECTIVE, 1, 2, 0.005};
    priced.row_names = (const char *[]){"serve"};
    AdaroProblem *problem;
    AdaroResult *solved, *checked, *answered;
    assert(!adaro_problem_from_arrays(&priced, stages, &problem));
    assert(!adaro_solve(problem, NULL, &solved));
    assert(!adaro_check(problem, (double[]){85}, 1, NULL, &checked));
    assert(!adaro_respond(problem, (double[]){90}, 1, (double[]){100}, 1, NULL, &answered));
    adaro_problem_free(problem);

    size_t length;
    assert(adaro_result_summary(solved).status == ADARO_STATUS_OPTIMAL);
    NEAR(adaro_result_summary(solved).worst_cost, 270 + 30 * 2.6);
    NEAR(*adaro_result_values(solved, ADARO_RECOURSE, &length), 30);
    assert(length == 1 && !adaro_result_values(solved, -1, &length) && length == 0);
    assert(adaro_result_summary(checked).status == ADARO_STATUS_INFEASIBLE);
    assert(isnan(adaro_result_summary(checked).objective) && strstr(adaro_result_json(checked), "\"serve\""));
    NEAR(adaro_result_summary(answered).objective, 270 + 10 * 2.5);
    adaro_result_free(solved), adaro_result_free(checked), adaro_result_free(answered);
}

static void read_and_cancel(void) {
    AdaroProblem *problem;
    AdaroResult *result;
    REFUSED(adaro_problem_read("missing.lp", (const char *[]){"y*", NULL}, NULL, &problem), "missing.lp");
    assert(!problem && !adaro_problem_read("examples/facilities.lp", NULL, NULL, &problem));
    const size_t size = adaro_problem_size(problem, ADARO_UNCERTAIN);
    assert(size > 0 && *adaro_problem_name(problem, ADARO_UNCERTAIN, 0) && !adaro_problem_name(problem, ADARO_UNCERTAIN, size));

    AdaroOptions options = adaro_default_options();
    options.cancel = &(int32_t){1};
    assert(!adaro_solve(problem, &options, &result) && adaro_result_summary(result).stop == ADARO_STOP_INTERRUPTED);
    adaro_result_free(result);
    options.method = "guess";
    REFUSED(adaro_solve(problem, &options, &result), "no method `guess`");
    options.time_limit = NAN;
    REFUSED(adaro_solve(problem, &options, &result), "time limit");
    REFUSED(adaro_check(problem, (double[]){1}, 1, NULL, &result), "the plan has 1 values");
    adaro_problem_free(problem);
}

static void bad_arrays(void) {
    AdaroProblem *problem;
    AdaroArrays bad = stock;
    REFUSED(adaro_problem_from_arrays(NULL, stages, &problem), "`arrays` is null");
    REFUSED(adaro_problem_from_arrays(&bad, stages, NULL), "`out` is null");
    REFUSED(adaro_problem_from_arrays(&bad, (int32_t[]){0, 1, 3}, &problem), "column 2 has the stage 3");
    bad.indices = (size_t[]){0, 1, 7};
    REFUSED(adaro_problem_from_arrays(&bad, stages, &problem), "row");
    bad.row_starts = (size_t[]){3, 0};
    REFUSED(adaro_problem_from_arrays(&bad, stages, &problem), "`row_starts` falls after row 0");
    bad.costs = NULL;
    REFUSED(adaro_problem_from_arrays(&bad, stages, &problem), "`costs` is null");
    assert(adaro_result_summary(NULL).status == ADARO_STATUS_NO_SOLUTION && !adaro_result_json(NULL));
}

static void warm_lp(void) {
    AdaroLp *lp;
    AdaroSummary summary;
    assert(!adaro_lp_new(&stock, &lp) && !adaro_lp_values(lp, NULL) && !adaro_lp_solve(lp, &summary));
    NEAR(summary.objective, 210);
    NEAR(*adaro_lp_duals(lp, NULL), 3);
    assert(!adaro_lp_set_bounds(lp, 1, 100, 100) && !adaro_lp_values(lp, NULL));
    assert(!adaro_lp_set_cost(lp, 2, 1) && !adaro_lp_set_sides(lp, 0, 5, INFINITY));
    assert(!adaro_lp_add_column(lp, 0, 0, 10, 1, (size_t[]){0}, (double[]){1}) && !adaro_lp_solve(lp, &summary));
    NEAR(summary.objective, 30 + 3 * 65);
    NEAR(*adaro_lp_values(lp, NULL), 65);
    REFUSED(adaro_lp_set_bounds(lp, 4, 0, 1), "no column 4");
    REFUSED(adaro_lp_set_cost(lp, 0, NAN), "column 0 cannot");
    REFUSED(adaro_lp_add_row(lp, 0, 1, 1, (size_t[]){9}, (double[]){1}), "row");
    assert(!adaro_lp_add_row(lp, 0, 60, 1, (size_t[]){0}, (double[]){1}) && !adaro_lp_solve(lp, &summary));
    assert(summary.status == ADARO_STATUS_INFEASIBLE);
    adaro_lp_free(lp);
}

int main(void) {
    solve_check_and_respond();
    read_and_cancel();
    bad_arrays();
    warm_lp();
}
