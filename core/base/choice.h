/* One word out of a list. */
#ifndef HDRSINK_CORE_BASE_CHOICE_H
#define HDRSINK_CORE_BASE_CHOICE_H

#include "core/base/error.h"

/* The position of `span` in a NULL-terminated list, by span_is. The error lists the choices. */
bool span_to_choice(struct span span, const char *const *choices, uint32_t *index,
                    struct error *error);

#endif
