/* Which of a surface's presents become frames, under what number and name, and when they end. Call
 * these with the surface's mutex held. */
#ifndef HDRSINK_WSI_SURFACE_COUNTING_H
#define HDRSINK_WSI_SURFACE_COUNTING_H

#include "wsi/surface/surface.h"

enum counting_verdict { COUNTING_GOES_ON, COUNTING_STOPS, COUNTING_GIVES_UP };

/* Whether the next present is judged by its pixels, which must then have arrived. */
bool counting_must_look(const struct surface *surface);
/* Whether it has to be read back. `label` is the name that it was given, or NULL. */
bool counting_wants_pixels(const struct surface *surface, const char *label);
/* Takes over `frame->info.hdr` and `source`, queues or skips the present, and fires the events that
 * are due. */
enum counting_verdict counting_take(struct surface *surface, struct presented_frame *frame,
                                    struct frame_source source, const char *label);

#endif
