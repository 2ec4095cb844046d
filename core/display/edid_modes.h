/* The ways in which an EDID lists modes. Each adds the progressive ones to a display, which keeps
 * its first mode first and the others by falling size and rate; at the limit, the last give way. */
#ifndef HDRSINK_CORE_DISPLAY_EDID_MODES_H
#define HDRSINK_CORE_DISPLAY_EDID_MODES_H

#include "core/base/cursor.h"
#include "core/display/display.h"

enum { EDID_DESCRIPTOR_SIZE = 18 };

/* A detailed timing descriptor. */
void edid_modes_add_detailed(struct display *display, const uint8_t *descriptor);
/* The three bytes of established timings I and II. */
void edid_modes_add_established(struct display *display, const uint8_t *bits);
/* Standard timings of two bytes each, from an EDID of version 1.`revision`. */
void edid_modes_add_standard(struct display *display, struct cursor timings, uint8_t revision);
/* CTA-861's short video descriptors. */
void edid_modes_add_video_codes(struct display *display, struct cursor codes);
/* The payload of HDMI's vendor-specific data block. */
void edid_modes_add_hdmi_codes(struct display *display, struct cursor block);
/* DisplayID's timings of type I or VII, which differ in the pixel clock's unit. Unless `preferred`
 * is NULL or filled, it takes the first that is marked so. */
void edid_modes_add_displayid(struct display *display, struct cursor timings, size_t timing_size,
                              uint32_t clock_unit_hertz, struct display_mode *preferred);
/* Makes `mode` the first, unless it is all 0. */
void edid_modes_prefer(struct display *display, struct display_mode mode);

#endif
