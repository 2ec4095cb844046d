/* What some frames declare about their light, beside what their pixels hold. */
#ifndef HDRSINK_TOOLS_INFO_LIGHT_H
#define HDRSINK_TOOLS_INFO_LIGHT_H

#include "tools/image/image.h"

/* A plain value that owns nothing; start from zero. */
struct light {
    bool has_metadata;
    struct metadata metadata;

    bool has_measured;
    struct measured measured; /* the largest levels of any frame, and the sums of the counts */

    uint64_t gamut_pixels; /* how many `gamut` covers */
    struct gamut_use gamut;
};

void light_add_measured(struct light *light, const struct measured *measured);
void light_add_gamut(struct light *light, const struct gamut_use *gamut, uint64_t pixels);
/* Adds both, and takes the metadata of `later` if that has any. */
void light_add(struct light *light, const struct light *later);

/* Prints the table of declared beside measured, then the DXGI fields if they are wanted. */
void light_print(const struct light *light, bool with_dxgi);
/* The members "metadata", "primaries", "measured", "gamut" and maybe "dxgi" of an open object. */
void light_write_json(struct json_out *out, const struct light *light, bool with_dxgi);

/* One line under a heading, lined up with that table. */
void light_print_fact(const char *label, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
