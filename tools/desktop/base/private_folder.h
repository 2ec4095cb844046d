/* A folder that only this user can enter, and that does not outlast this process however it ends.
 */
#ifndef HDRSINK_TOOLS_DESKTOP_BASE_PRIVATE_FOLDER_H
#define HDRSINK_TOOLS_DESKTOP_BASE_PRIVATE_FOLDER_H

#include <sys/types.h>

#include "core/base/error.h"

/* Zeroed: there is none. */
struct private_folder {
    char path[96]; /* leaves room for a name within the 107 bytes of a socket's path */
    pid_t janitor;
    int leash; /* the janitor removes the folder once this is closed */
};

/* Remove it even if this fails. */
bool private_folder_make(struct private_folder *folder, struct error *error);
/* With all that it holds. Links and mounts are not followed. */
void private_folder_remove(struct private_folder *folder);

#endif
