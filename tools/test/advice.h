/* The options that would make runs agree, from how they vary. */
#ifndef HDRSINK_TOOLS_TEST_ADVICE_H
#define HDRSINK_TOOLS_TEST_ADVICE_H

#include "core/settings/settings.h"
#include "tools/test/variation.h"

enum { ADVICE_LIMIT = 10 };

struct advice_item {
    char options[256]; /* as on a command line; "" where none would help */
    const char *reason;
};

/* The remedies for a cause come before those that only hide it. */
struct advice {
    struct advice_item items[ADVICE_LIMIT];
    size_t count;
};

/* `settings` are those of the runs. It is empty if they agree. */
struct advice advice_for(const struct variation *variation, const struct settings *settings);

#endif
