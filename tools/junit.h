/* A JUnit XML report of one suite. Cases wait in a temporary file, so memory stays constant. */
#ifndef HDRSINK_TOOLS_JUNIT_H
#define HDRSINK_TOOLS_JUNIT_H

#include <stdio.h>

#include "core/buffer.h"

/* Start with `{.suite = "name"}`. */
struct junit {
    const char *suite;
    /* Paths of reports by this writer whose suites are added; NULL-terminated, or NULL. */
    const char *const *other_reports;
    FILE *cases;
    uint64_t tests, failures;
    bool failed;
};

/* `failure` is a one-line message, or NULL for a pass. `details` may be NULL. */
void junit_add(struct junit *junit, const char *name, const char *failure, const char *details);
/* Creates the file's folder if need be. */
bool junit_write(struct junit *junit, const char *path, struct error *error);
void junit_finish(struct junit *junit);

#endif
