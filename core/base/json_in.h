/* Reads JSON through Jansson, in any locale. Trees are the caller's, to json_decref. */
#ifndef HDRSINK_CORE_BASE_JSON_IN_H
#define HDRSINK_CORE_BASE_JSON_IN_H

#include <jansson.h>
#include <stdint.h>

#include "core/base/error.h"

enum { JSON_FILE_LIMIT = 1 << 20 };

/* Parses UTF-8. All numbers are doubles: read them with json_number_value. NULL on failure, and
 * the error names the line and column. */
json_t *json_in_parse(const void *text, size_t size, struct error *error);
/* As json_in_parse, for text in any encoding that core/base/text_reader.h takes. */
json_t *json_in_decode(const void *data, size_t size, struct error *error);
json_t *json_in_file(const char *path, struct error *error);

/* A number, or one of the strings that json_out_float writes. `value` may be NULL. */
bool json_in_float(const json_t *value, float *out);
/* A whole number from 0 to 2^53. `value` may be NULL. */
bool json_in_uint(const json_t *value, uint64_t *out);
/* Refuses a key of `object` that is not in the NULL-terminated list, and names the nearest. */
bool json_in_only_keys(const json_t *object, const char *const *keys, struct error *error);

#endif
