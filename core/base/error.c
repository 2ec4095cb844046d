#include "core/base/error.h"

#include <errno.h>
#include <locale.h>
#include <string.h>

static void set_with_cause(struct error *error, const char *cause, const char *format,
                           va_list arguments) PRINTF_LIKE(3, 0);

static void set_with_cause(struct error *error, const char *cause, const char *format,
                           va_list arguments)
{
    char context[sizeof error->text / 2];
    text_vformat(context, sizeof context, format, arguments);
    text_format(error->text, sizeof error->text, "%s: %s", context, cause);
}

bool error_set(struct error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_vformat(error->text, sizeof error->text, format, arguments);
    va_end(arguments);
    return false;
}

bool error_context(struct error *error, const char *format, ...)
{
    const struct error cause = *error;
    va_list arguments;
    va_start(arguments, format);
    set_with_cause(error, cause.text, format, arguments);
    va_end(arguments);
    return false;
}

bool error_from_errno(struct error *error, const char *format, ...)
{
    const int number = errno;
    va_list arguments;
    va_start(arguments, format);
    set_with_cause(error, strerror_l(number, text_c_locale()), format, arguments);
    va_end(arguments);
    errno = number;
    return false;
}

bool error_no_memory(struct error *error)
{
    return error_set(error, "out of memory");
}
