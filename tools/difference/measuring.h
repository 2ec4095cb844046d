/* Fills in a difference. Bands of rows can be measured on any threads in any order, and the result
 * does not depend on how. */
#ifndef HDRSINK_TOOLS_DIFFERENCE_MEASURING_H
#define HDRSINK_TOOLS_DIFFERENCE_MEASURING_H

#include "tools/difference/difference.h"

uint32_t measuring_band_count(const struct difference *difference);
void measuring_do_band(struct difference *difference, uint32_t band, struct buffer *scratch);
/* After every band. False if memory ran out, here or in a band. */
bool measuring_summarise(struct difference *difference, struct difference_summary *summary);

#endif
