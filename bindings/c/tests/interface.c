/* Every function of the interface, with good input and with bad. Run from the project's root. */
#define _POSIX_C_SOURCE 200809L
#undef NDEBUG
#include <assert.h>
#include <math.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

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
    bad.column_names = (const char *[]){"x", "u", "x"};
    REFUSED(adaro_problem_from_arrays(&bad, stages, &problem), "`column_names` holds `x` twice");
    bad = stock;
    bad.row_starts = (size_t[]){1, 3};
    REFUSED(adaro_problem_from_arrays(&bad, stages, &problem), "`row_starts` must begin at 0");
    bad = stock;
    bad.indices = (size_t[]){0, 1, 7};
    REFUSED(adaro_problem_from_arrays(&bad, stages, &problem), "row");
    bad.row_starts = (size_t[]){0, 3, 2};
    bad.num_rows = 2, bad.row_lower = bad.row_upper = (double[]){0, 0};
    REFUSED(adaro_problem_from_arrays(&bad, stages, &problem), "`row_starts` falls after row 1");
    bad.costs = NULL;
    REFUSED(adaro_problem_from_arrays(&bad, stages, &problem), "`costs` is null");
    assert(adaro_result_summary(NULL).status == ADARO_STATUS_NO_SOLUTION && !adaro_result_json(NULL));
}

/* Solves a problem and frees it. */
static AdaroSummary summary_of(AdaroProblem *problem) {
    AdaroResult *result;
    assert(!adaro_solve(problem, NULL, &result));
    const AdaroSummary summary = adaro_result_summary(result);
    adaro_result_free(result), adaro_problem_free(problem);
    return summary;
}

static void set_rows(void) {
    /* The second row is 0 x + u <= 100. */
    AdaroArrays limited = stock;
    limited.num_rows = 2, limited.row_lower = (double[]){0, -INFINITY}, limited.row_upper = (double[]){INFINITY, 100};
    limited.row_starts = (size_t[]){0, 3, 5}, limited.indices = (size_t[]){0, 1, 2, 0, 1};
    limited.values = (double[]){1, -1, 1, 0, 1};
    AdaroProblem *problem;
    assert(!adaro_problem_from_arrays(&limited, stages, &problem));
    assert(strstr(adaro_problem_warning(problem, 0), "coefficient of zero") && !adaro_problem_warning(problem, 1));
    NEAR(summary_of(problem).objective, 270);
    assert(!adaro_problem_from_arrays_with_set(&limited, stages, NULL, 0, &problem) && !adaro_problem_warning(problem, 0));
    assert(summary_of(problem).status == ADARO_STATUS_INFEASIBLE);
    assert(!adaro_problem_from_arrays_with_set(&limited, stages, (size_t[]){1}, 1, &problem));
    NEAR(summary_of(problem).objective, 270);
    REFUSED(adaro_problem_from_arrays_with_set(&limited, stages, (size_t[]){0}, 1, &problem), "row `#0` is listed");
    limited.row_names = (const char *[]){"r", "r"};
    REFUSED(adaro_problem_from_arrays(&limited, stages, &problem), "`row_names` holds `r` twice");
    assert(!adaro_problem_read_with_set("examples/facilities.lp", NULL, NULL, (const char *[]){NULL}, &problem));
    assert(summary_of(problem).status == ADARO_STATUS_INFEASIBLE);
}

static void infinities_and_memory(void) {
    AdaroArrays open = stock;
    open.costs = (double[]){-3, 0, 2}, open.upper = (double[]){1e20, 120, 30}, open.row_upper = (double[]){1e30};
    AdaroProblem *problem;
    assert(!adaro_problem_from_arrays(&open, stages, &problem) && summary_of(problem).status == ADARO_STATUS_UNBOUNDED);
    AdaroLp *lp;
    AdaroSummary summary;
    assert(!adaro_lp_new(&open, &lp) && !adaro_lp_set_bounds(lp, 0, 1, 1e20) && !adaro_lp_set_sides(lp, 0, 0, 1e20));
    assert(!adaro_lp_solve(lp, &summary) && summary.status == ADARO_STATUS_UNBOUNDED);
    adaro_lp_free(lp);

    assert(!adaro_problem_from_arrays(&stock, stages, &problem) && !adaro_problem_set_memory_limit(problem, 0.5));
    REFUSED(adaro_problem_set_memory_limit(problem, NAN), "memory limit");
    assert(summary_of(problem).stop == ADARO_STOP_MEMORY_LIMIT);
}

/* A market split problem. With an integer recourse, its master is a MIP whose tree is soon shared among threads. */
static AdaroStop stop_of_a_long_search(void) {
    enum { ROWS = 4, COLUMNS = 40 };
    double zeros[COLUMNS] = {0}, ones[COLUMNS], sides[ROWS] = {0}, weights[ROWS * COLUMNS];
    size_t row_starts[ROWS + 1] = {0}, columns[ROWS * COLUMNS];
    uint8_t integer[COLUMNS];
    uint32_t state = 1;
    for (size_t entry = 0; entry < ROWS * COLUMNS; entry++) {
        const size_t row = entry / COLUMNS, column = columns[entry] = entry % COLUMNS;
        weights[entry] = ((state = state * 1664525 + 1013904223) >> 16) % 1000;
        sides[row] += floor(weights[entry] / 2), row_starts[row + 1] = entry + 1;
        ones[column] = integer[column] = 1;
    }
    const AdaroArrays split = {.num_columns = COLUMNS, .costs = ones, .lower = zeros, .upper = ones, .integer = integer,
        .num_rows = ROWS, .row_lower = sides, .row_upper = sides, .row_starts = row_starts, .indices = columns,
        .values = weights};
    AdaroOptions options = adaro_default_options();
    options.time_limit = 2, options.threads = 2;
    AdaroProblem *problem;
    AdaroResult *result;
    const int32_t split_stages[COLUMNS] = {ADARO_RECOURSE};
    assert(!adaro_problem_from_arrays(&split, split_stages, &problem) && !adaro_solve(problem, &options, &result));
    const AdaroStop stop = adaro_result_summary(result).stop;
    adaro_result_free(result), adaro_problem_free(problem);
    return stop;
}

static void forked_child(void) {
    assert(stop_of_a_long_search() == ADARO_STOP_TIME_LIMIT);
    if (fork() == 0) {
        alarm(30);
        _exit(stop_of_a_long_search() != ADARO_STOP_TIME_LIMIT);
    }
    int status;
    assert(wait(&status) > 0 && status == 0);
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
    set_rows();
    infinities_and_memory();
    warm_lp();
    forked_child();
}
