#include "tools/desktop/base/backend.h"

#include <stdlib.h>

#include "core/base/thread.h"
#include "tools/clock/frame_clock.h"

uint32_t backend_milliseconds(void)
{
    return (uint32_t)(frame_clock_now() / MILLISECOND);
}

bool backend_set_variable(const char *variable, const char *value, struct error *error)
{
    return setenv(variable, value, 1) == 0 || error_no_memory(error);
}
