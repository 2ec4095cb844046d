/* Questions about a frame's pixels as the swapchain holds them. Alpha is never read. */
#ifndef HDRSINK_CORE_FRAME_PICTURE_H
#define HDRSINK_CORE_FRAME_PICTURE_H

#include "core/frame/frame.h"

/* Whether it is all one colour. */
bool picture_is_flat(const struct frame_info *frame, const uint8_t *pixels);
/* The smallest rectangle around what differs; 0 wide if nothing does. */
struct region picture_difference(const struct frame_info *frame, const uint8_t *a,
                                 const uint8_t *b);

#endif
