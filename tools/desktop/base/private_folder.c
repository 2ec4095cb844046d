#include "tools/desktop/base/private_folder.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status;
    (void)type;
    (void)place;
    remove(path);
    return 0;
}

static void remove_tree(const char *path)
{
    nftw(path, remove_entry, 16, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
}

/* In a group of its own, so that it outlives a SIGKILL to ours. */
static _Noreturn void be_janitor(const char *path, int leash)
{
    setpgid(0, 0);
    prctl(PR_SET_NAME, "hdrsink-janitor");
    dup2(leash, STDIN_FILENO);
    closefrom(STDOUT_FILENO);
    while (read(STDIN_FILENO, &(char){0}, 1) < 0 && errno == EINTR)
        continue;
    remove_tree(path);
    _exit(0);
}

static bool hire_janitor(struct private_folder *folder, struct error *error)
{
    int ends[2] = {-1, -1};
    if (pipe2(ends, O_CLOEXEC) == 0 && (folder->janitor = fork()) == 0)
        be_janitor(folder->path, ends[0]);
    const bool ok = folder->janitor > 0 || error_from_errno(error, "cannot start the desktop");
    close(ends[0]);
    folder->leash = ends[1];
    return ok;
}

bool private_folder_make(struct private_folder *folder, struct error *error)
{
    const char *const parents[] = {getenv("TMPDIR"), "/tmp", getenv("XDG_RUNTIME_DIR"), "/dev/shm"};
    const size_t room = sizeof folder->path;
    for (size_t i = 0; i < COUNT_OF(parents); i++)
        if (parents[i] && parents[i][0] == '/' &&
            text_format(folder->path, room, "%s/hdrsink-XXXXXX", parents[i]) < room &&
            mkdtemp(folder->path))
            return hire_janitor(folder, error);
    folder->path[0] = '\0';
    return error_from_errno(error, "cannot make a folder for the desktop in TMPDIR or /tmp");
}

void private_folder_remove(struct private_folder *folder)
{
    if (!folder->path[0])
        return;
    close(folder->leash);
    int status = -1;
    if (folder->janitor <= 0 || waitpid(folder->janitor, &status, 0) < 0 || status != 0)
        remove_tree(folder->path);
    *folder = (struct private_folder){0};
}
