#include "tools/difference/difference.h"

#include <stdlib.h>

bool difference_init(struct difference *difference, const struct criteria *criteria,
                     struct tables *tables, const struct decoded_image *golden,
                     const struct decoded_image *actual)
{
    const size_t count = (size_t)golden->extent.width * golden->extent.height;
    *difference = (struct difference){
        .criteria = criteria,
        .tables = tables,
        .images = {golden, actual},
        .extent = golden->extent,
        .delta_e = image_memory(count * sizeof(float)),
        .verdicts = image_memory(count),
        .same_coding = signal_meaning_equal(&golden->meaning, &actual->meaning) &&
                       golden->spare_bits == actual->spare_bits,
        .rows = calloc(golden->extent.height, sizeof(struct difference_row)),
    };
    struct image_light **lights = difference->lights;
    lights[GOLDEN] = tables_take_light(tables, golden);
    lights[ACTUAL] = tables_take_light(tables, actual);
    return difference->delta_e && difference->verdicts && difference->rows && lights[GOLDEN] &&
           lights[ACTUAL] &&
           (!criteria->exact || exact_init(&difference->exact, difference->images));
}

void difference_finish(struct difference *difference)
{
    free(difference->delta_e);
    free(difference->verdicts);
    free(difference->rows);
    for (size_t side = 0; side < SIDE_COUNT; side++)
        tables_return_light(difference->tables, difference->lights[side]);
    exact_finish(&difference->exact);
    *difference = (struct difference){0};
}
