#include "core/display.h"

bool display_load(struct span name, const char *base, struct display *display, struct error *error)
{
    (void)base;
    uint32_t index = 0;
    if (!span_to_choice(name, display_builtin_names, &index, error))
        return false;
    display_builtin(index, display);
    return true;
}
