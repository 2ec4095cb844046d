#include "core/base/choice.h"

#include <string.h>

bool span_to_choice(struct span span, const char *const *choices, uint32_t *index,
                    struct error *error)
{
    char list[sizeof error->text] = "";
    for (uint32_t i = 0; choices[i]; i++) {
        if (span_is(span, choices[i])) {
            *index = i;
            return true;
        }
        const size_t used = strlen(list);
        const char *joint = choices[i + 1] ? ", " : " or ";
        text_format(list + used, sizeof list - used, "%s%s", i > 0 ? joint : "", choices[i]);
    }
    return error_set(error, "expected %s", list);
}
