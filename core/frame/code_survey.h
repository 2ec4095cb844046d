/* Which codes a 10-bit PQ frame uses, from a sample of its pixels. They show what the light
 * levels cannot: a limited range, and an 8-bit buffer on the way. */
#ifndef HDRSINK_CORE_FRAME_CODE_SURVEY_H
#define HDRSINK_CORE_FRAME_CODE_SURVEY_H

#include "core/color/measure.h"
#include "core/frame/frame.h"

/* Zeroed for any other kind of frame. */
struct code_survey code_survey_take(const struct frame_info *frame, const uint8_t *pixels);
/* The member "codes" of an open object, unless the survey is zeroed. */
void code_survey_write_json(struct json_out *out, const struct code_survey *survey);
/* Zeroed if `object` has no such member, or a damaged one. */
struct code_survey code_survey_read_json(const json_t *object);

#endif
