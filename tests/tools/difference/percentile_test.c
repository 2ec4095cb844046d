#include <stdlib.h>

#include "tests/support/random.h"
#include "tests/support/unit.h"
#include "tools/difference/percentile.h"

static int falling(const void *a, const void *b)
{
    return (*(const float *)a < *(const float *)b) - (*(const float *)a > *(const float *)b);
}

/* The last two put the large values just where a sample looks, and just where it does not. */
static float value_of(uint64_t kind, size_t index, uint64_t *seed)
{
    const float any = (float)random_below(seed, 1 << 20) / 4096;
    switch (kind) {
    case 0:
        return any;
    case 1:
        return (float)random_below(seed, 3);
    case 2:
        return random_below(seed, 100) == 0 ? any : 0;
    case 3:
        return index % 251 == 0 ? any + 1000 : any;
    default:
        return index % 251 == 0 ? 0 : any;
    }
}

TEST(the_value_is_that_of_a_sorted_list)
{
    uint64_t seed = 99;
    for (uint64_t round = 0; round < 100; round++) {
        const size_t count = 1 + (random_below(&seed, 60000) >> round / 5 % 4 * 4);
        const size_t above = round < 80 ? count / 100 : random_below(&seed, count);
        float *values = malloc(count * sizeof *values);
        assert_non_null(values);
        for (size_t i = 0; i < count; i++)
            values[i] = value_of(round % 5, i, &seed);
        const float found = percentile_from_top(values, count, above);
        qsort(values, count, sizeof *values, falling);
        assert_true(found == values[above]);
        free(values);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_value_is_that_of_a_sorted_list)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
