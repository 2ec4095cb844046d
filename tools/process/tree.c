#include "tools/process/tree.h"

#include <stdlib.h>

#include "core/base/file.h"

char *tree_find(enum tree_file file, struct error *error)
{
    static const char *const below_prefix[] = {
        [TREE_MANIFEST] = HDRSINK_MANIFEST,
        [TREE_AVIF_WRITER] = HDRSINK_PRIVATE_DIR "/libhdrsink_avif.so",
        [TREE_CLOCK] = HDRSINK_PRIVATE_DIR "/libhdrsink_clock.so",
        [TREE_DEMO] = HDRSINK_PRIVATE_DIR "/hdrsink-demo",
        [TREE_FAULTY_DEMO] = HDRSINK_PRIVATE_DIR "/hdrsink-demo-faults",
    };
    char *self = realpath("/proc/self/exe", NULL);
    char *folder = self ? path_parent(self) : NULL;
    char *above = folder ? path_join(folder, HDRSINK_BIN_TO_PREFIX) : NULL;
    char *prefix = above ? realpath(above, NULL) : NULL;
    char *path = prefix ? path_join(prefix, below_prefix[file]) : NULL;
    if (!path) {
        error_from_errno(error, "cannot tell from /proc/self/exe where hdrsink is installed");
    } else if (!file_exists(path)) {
        error_set(error, "%s is missing; install hdrsink again, and move its tree only as a whole",
                  path);
        free(path);
        path = NULL;
    }
    free(prefix);
    free(above);
    free(folder);
    free(self);
    return path;
}
