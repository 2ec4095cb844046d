/* The key to a false-colour picture: each band's colour, with the nits at its bounds. */
#ifndef HDRSINK_TOOLS_PREVIEW_LEGEND_H
#define HDRSINK_TOOLS_PREVIEW_LEGEND_H

#include "core/frame/frame.h"

/* Of each of R, G and B. */
enum { LEGEND_BACKGROUND = 48 };

/* The size of the legend for a picture of that width. It is wider than a very narrow picture. */
struct extent legend_extent(uint32_t picture_width);
/* Fills 8-bit RGB rows of that size. */
void legend_draw(uint8_t *rgb, struct extent extent);

#endif
