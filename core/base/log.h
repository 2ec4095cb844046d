/* One-line messages to standard error. Safe on any thread. */
#ifndef HDRSINK_CORE_BASE_LOG_H
#define HDRSINK_CORE_BASE_LOG_H

#include "core/base/error.h"

enum log_level { LOG_ERROR, LOG_WARN, LOG_INFO, LOG_DEBUG };

/* For the whole process; LOG_WARN until set. */
void log_set_level(enum log_level level);
/* Writes "hdrsink: <level>: <text>", with control characters made harmless. */
void log_line(enum log_level level, const char *format, ...) PRINTF_LIKE(2, 3);
/* A warning that is left out if this process has given it: settings are read many times. */
void log_warn_once(const char *format, ...) PRINTF_LIKE(1, 2);

#endif
