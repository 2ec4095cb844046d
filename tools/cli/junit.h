/* A JUnit XML report of one suite. Cases wait in a temporary file, so memory stays constant. */
#ifndef HDRSINK_TOOLS_CLI_JUNIT_H
#define HDRSINK_TOOLS_CLI_JUNIT_H

#include <stdio.h>

#include "core/base/buffer.h"

/* Start with `{.suite = "name"}`. */
struct junit {
    const char *suite;
    /* Paths of reports by this writer whose suites are added; NULL-terminated, or NULL. */
    const char *const *other_reports;
    FILE *cases;
    struct junit_names *names;
    uint64_t tests, failures;
    bool failed;
};

/* `failure` is a one-line message, or NULL for a pass. `details` may be NULL. A name that comes
 * again gets " (2)" and so on, since CI systems show only one case of a name. */
void junit_add(struct junit *junit, const char *name, const char *failure, const char *details);
/* A case that neither passed nor failed. */
void junit_skip(struct junit *junit, const char *name, const char *reason);
/* Creates the file's folder if need be. It may be called again after more cases. */
bool junit_write(struct junit *junit, const char *path, struct error *error);
void junit_finish(struct junit *junit);
/* Replaces an earlier report by one failed case, if it can. Does nothing if `path` is NULL. */
void junit_write_failure(const char *path, const char *suite, const char *name,
                         const struct error *cause);

#endif
