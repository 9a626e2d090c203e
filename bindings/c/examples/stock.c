/* Buy stock at 3 now, or up to 30 at 2 once a demand of 80 to 120 is known. */
#include <math.h>
#include <stdio.h>

#include "adaro.h"

int main(void) {
    const AdaroArrays arrays = {
        .num_columns = 3,
        .column_names = (const char *[]){"stock", "demand", "rush"},
        .costs = (double[]){3, 0, 2},
        .lower = (double[]){0, 80, 0},
        .upper = (double[]){INFINITY, 120, 30},
        .num_rows = 1, /* stock - demand + rush >= 0 */
        .row_lower = (double[]){0},
        .row_upper = (double[]){INFINITY},
        .row_starts = (size_t[]){0, 3},
        .indices = (size_t[]){0, 1, 2},
        .values = (double[]){1, -1, 1},
    };
    const int32_t stages[] = {ADARO_FIRST_STAGE, ADARO_UNCERTAIN, ADARO_RECOURSE};

    AdaroProblem *problem = NULL;
    AdaroResult *result = NULL;
    if (adaro_problem_from_arrays(&arrays, stages, &problem) || adaro_solve(problem, NULL, &result)) {
        fprintf(stderr, "%s\n", adaro_last_error());
    }
    const AdaroSummary summary = adaro_result_summary(result);
    if (summary.status == ADARO_STATUS_OPTIMAL) {
        printf("buy %g, at a worst cost of %g\n", *adaro_result_values(result, ADARO_FIRST_STAGE, NULL), summary.worst_cost);
    }
    adaro_result_free(result);
    adaro_problem_free(problem);
    return summary.status != ADARO_STATUS_OPTIMAL;
}
