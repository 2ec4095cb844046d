/* The cause of a failure, as one line for the user. */
#ifndef HDRSINK_CORE_BASE_ERROR_H
#define HDRSINK_CORE_BASE_ERROR_H

#include <stdbool.h>

#include "core/base/text.h"

/* Owned by the caller, usually on its stack. Filled only by a call that fails. */
struct error {
    char text[2048];
};

/* These return false, so that `return error_set(...)` ends a failing function. */
bool error_set(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);
/* Puts "<context>: " in front of the text. */
bool error_context(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);
/* Sets "<context>: <what errno means>". */
bool error_from_errno(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);
bool error_no_memory(struct error *error);

#endif
