#include "tools/difference/tables.h"

#include <pthread.h>
#include <stdlib.h>

/* Images of further kinds get a table each. */
enum { KEPT_LIGHT_LIMIT = 16 };

struct kept_light {
    struct signal_meaning meaning;
    uint32_t spare_bits;
    struct image_light *light;
};

struct tables {
    struct delta_e_table *delta_e;
    pthread_mutex_t mutex;
    struct kept_light kept[KEPT_LIGHT_LIMIT];
    size_t kept_count;
};

struct tables *tables_create(bool vector)
{
    struct tables *tables = calloc(1, sizeof *tables);
    if (!tables)
        return NULL;
    pthread_mutex_init(&tables->mutex, NULL);
    tables->delta_e = delta_e_table_create(vector);
    if (tables->delta_e)
        return tables;
    tables_destroy(tables);
    return NULL;
}

void tables_destroy(struct tables *tables)
{
    if (!tables)
        return;
    for (size_t i = 0; i < tables->kept_count; i++)
        image_light_destroy(tables->kept[i].light);
    delta_e_table_destroy(tables->delta_e);
    pthread_mutex_destroy(&tables->mutex);
    free(tables);
}

const struct delta_e_table *tables_delta_e(const struct tables *tables)
{
    return tables->delta_e;
}

struct image_light *tables_take_light(struct tables *tables, const struct decoded_image *image)
{
    struct image_light *light = NULL;
    pthread_mutex_lock(&tables->mutex);
    for (size_t i = 0; !light && i < tables->kept_count; i++) {
        const struct kept_light *kept = &tables->kept[i];
        if (kept->spare_bits == image->spare_bits &&
            signal_meaning_equal(&kept->meaning, &image->meaning))
            light = kept->light;
    }
    if (!light) {
        light = image_light_create(image);
        if (light && tables->kept_count < KEPT_LIGHT_LIMIT)
            tables->kept[tables->kept_count++] =
                (struct kept_light){image->meaning, image->spare_bits, light};
    }
    pthread_mutex_unlock(&tables->mutex);
    return light;
}

void tables_return_light(struct tables *tables, struct image_light *light)
{
    if (!light)
        return;
    bool kept = false;
    pthread_mutex_lock(&tables->mutex);
    for (size_t i = 0; i < tables->kept_count; i++)
        kept = kept || tables->kept[i].light == light;
    pthread_mutex_unlock(&tables->mutex);
    if (!kept)
        image_light_destroy(light);
}
