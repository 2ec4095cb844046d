/* The colours of a heat map, which the report's page and --diff share. */
#ifndef HDRSINK_TOOLS_DIFFERENCE_HEAT_H
#define HDRSINK_TOOLS_DIFFERENCE_HEAT_H

#include "tools/difference/difference.h"

enum { HEAT_BANDS = 5 };

/* For pixels that are over, each from above the previous one's top. The last has none. */
struct heat_band {
    float top; /* in multiples of heat_unit */
    uint8_t rgb[3];
};

extern const struct heat_band heat_bands[HEAT_BANDS];
/* For the other pixels that differ, by their enum pixel_verdict. */
extern const uint8_t heat_verdict_colors[PIXEL_VERDICT_COUNT][3];

/* In Delta E. */
float heat_unit(const struct criteria *criteria);
/* NULL for a pixel that is compared, and does not differ. */
const uint8_t *heat_color(const struct difference *difference, size_t at);

#endif
