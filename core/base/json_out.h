/* Writes JSON as a stream, so that the same values give the same bytes in any locale and with any
 * library version. `key` is NULL inside an array and at the top. Strings may hold any bytes: bad
 * UTF-8 becomes U+FFFD, and what is special to HTML, XML or a terminal is escaped. */
#ifndef HDRSINK_CORE_BASE_JSON_OUT_H
#define HDRSINK_CORE_BASE_JSON_OUT_H

#include "core/base/buffer.h"

/* Start with `{.buffer = &b}`. The buffer may be drained between calls. At most 64 levels. */
struct json_out {
    struct buffer *buffer;
    uint32_t indented_levels; /* this many outer levels put each member on a line of its own */
    uint32_t depth;
    uint64_t array_levels;
    bool has_members;
};

void json_out_object(struct json_out *out, const char *key);
void json_out_array(struct json_out *out, const char *key);
/* Ends the innermost object or array. */
void json_out_close(struct json_out *out);

void json_out_null(struct json_out *out, const char *key);
void json_out_bool(struct json_out *out, const char *key, bool value);
void json_out_uint(struct json_out *out, const char *key, uint64_t value);
/* The fewest digits that read back as `value`; "nan", "inf" or "-inf" if it is not finite. */
void json_out_float(struct json_out *out, const char *key, float value);
/* Two such floats, always on one line. */
void json_out_pair(struct json_out *out, const char *key, float first, float second);
/* These two write null for NULL. */
void json_out_string(struct json_out *out, const char *key, const char *value);
void json_out_hex(struct json_out *out, const char *key, const uint8_t *data, size_t size);

#endif
