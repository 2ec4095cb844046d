/* The metadata of two images, field by field, to the precision that both files can hold. */
#ifndef HDRSINK_TOOLS_DIFFERENCE_COMPARED_FIELDS_H
#define HDRSINK_TOOLS_DIFFERENCE_COMPARED_FIELDS_H

#include "tools/image/image.h"

enum compared_field {
    COMPARED_RED,
    COMPARED_GREEN,
    COMPARED_BLUE,
    COMPARED_WHITE,
    COMPARED_MAX_LUMINANCE,
    COMPARED_MIN_LUMINANCE,
    COMPARED_MAX_CLL,
    COMPARED_MAX_FALL,
    COMPARED_LOCAL_DIMMING,
    COMPARED_HDR_VIVID,
    COMPARED_FIELD_COUNT,
};

/* The journal's keys. */
extern const char *const compared_field_names[COMPARED_FIELD_COUNT];

/* Bit n is set if field n differs. */
uint32_t compared_fields_changed(const struct decoded_image *golden,
                                 const struct decoded_image *actual);
/* Appends a field's value for people. */
void compared_field_describe(struct buffer *text, enum compared_field field,
                             const struct decoded_image *image);

#endif
