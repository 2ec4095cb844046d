/* Look-up tables that the comparisons of one run share. Making one takes longer than comparing a
 * small frame. Safe on any thread. */
#ifndef HDRSINK_TOOLS_DIFFERENCE_TABLES_H
#define HDRSINK_TOOLS_DIFFERENCE_TABLES_H

#include "tools/image/delta_e.h"
#include "tools/image/image.h"

struct tables;

/* `vector` is as for delta_e_table_create. NULL without memory. */
struct tables *tables_create(bool vector);
void tables_destroy(struct tables *tables);
const struct delta_e_table *tables_delta_e(const struct tables *tables);

/* As image_light_create. Give it back when done; giving back NULL does nothing. */
struct image_light *tables_take_light(struct tables *tables, const struct decoded_image *image);
void tables_return_light(struct tables *tables, struct image_light *light);

#endif
