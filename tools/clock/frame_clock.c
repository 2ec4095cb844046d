#include "tools/clock/frame_clock.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "clock/board.h"
#include "core/base/file.h"
#include "core/base/log.h"
#include "core/base/text.h"
#include "core/base/thread.h"
#include "tools/clock/executable.h"
#include "tools/clock/keeper.h"
#include "tools/process/child.h"
#include "tools/process/tree.h"

#define PATIENCE (5 * SECOND)

static struct {
    char *library;
    char *folder; /* private; it holds the board's file, and perhaps a link to the library */
    char *board_path, *link_path;
    struct board *board;
    struct keeper *keeper;
} state;

/* Memory is better than a disk, which would be written to all the time. */
static bool make_folder(struct error *error)
{
    const char *const parents[] = {"/dev/shm", getenv("TMPDIR"), "/tmp"};
    for (size_t i = 0; i < COUNT_OF(parents); i++) {
        if (!parents[i] || parents[i][0] != '/' || strpbrk(parents[i], " :"))
            continue;
        state.folder = path_join(parents[i], "hdrsink-clock-XXXXXX");
        if (state.folder && mkdtemp(state.folder))
            return true;
        free(state.folder);
        state.folder = NULL;
    }
    return error_from_errno(error, "cannot create a folder for the frame clock in /tmp");
}

static bool make_board(struct error *error)
{
    state.board_path = path_join(state.folder, "board");
    if (!state.board_path)
        return error_no_memory(error);
    const int file = open(state.board_path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    void *memory = MAP_FAILED;
    if (file >= 0 && (errno = posix_fallocate(file, 0, sizeof(struct board))) == 0)
        memory = mmap(NULL, sizeof(struct board), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    const bool ok =
        memory != MAP_FAILED || error_from_errno(error, "cannot create %s", state.board_path);
    if (file >= 0)
        close(file);
    state.board = ok ? memory : NULL;
    return ok;
}

/* LD_PRELOAD is split at spaces and colons, and has no way to quote them. */
static bool link_library(struct error *error)
{
    if (!strpbrk(state.library, " :"))
        return true;
    state.link_path = path_join(state.folder, path_name(state.library));
    return (state.link_path && symlink(state.library, state.link_path) == 0) ||
           error_from_errno(error, "cannot link to %s from %s", state.library, state.folder);
}

bool frame_clock_start(double rate, const char *program, struct error *error)
{
    if (rate == 0)
        return true;
    if (!file_exists("/proc/thread-self/children"))
        return error_set(error,
                         "--clock needs /proc/thread-self/children, which this system lacks");
    state.library = tree_find(TREE_CLOCK, error);
    if (!state.library || !make_folder(error) || !make_board(error) || !link_library(error))
        return false;
    char path[PATH_MAX];
    const char *obstacle = child_find(program, path) == 0 ? executable_obstacle(path) : NULL;
    if (obstacle)
        log_line(LOG_WARN, "the frame clock cannot take hold of %s, which keeps real time: it %s",
                 program, obstacle);
    state.keeper = keeper_start(state.board, rate, PATIENCE);
    return state.keeper || error_set(error, "cannot start a thread for the frame clock");
}

void frame_clock_stop(void)
{
    keeper_stop(state.keeper);
    if (state.board)
        munmap(state.board, sizeof *state.board);
    char *const paths[] = {state.board_path, state.link_path, state.folder};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        if (paths[i])
            (void)remove(paths[i]);
        free(paths[i]);
    }
    free(state.library);
    memset(&state, 0, sizeof state);
}

static void put_in_front(const char *variable, const char *item)
{
    const char *rest = getenv(variable);
    struct buffer list = {0};
    buffer_printf(&list, "%s%s%s", item, rest && rest[0] ? ":" : "", rest ? rest : "");
    setenv(variable, buffer_text(&list), 1);
    buffer_finish(&list);
}

void frame_clock_share(enum frame_clock_role role)
{
    static const char *const hash_seeds[] = {"QT_HASH_SEED", "PYTHONHASHSEED", "PERL_HASH_SEED"};
    if (!state.keeper)
        return;
    setenv(BOARD_VARIABLE, state.board_path, 1);
    if (role == FRAME_CLOCK_ONLOOKER)
        setenv(BOARD_ONLOOKER_VARIABLE, "1", 1);
    /* Ours must come first to see who calls. It passes each call on, so that AddressSanitizer,
     * which would insist on that place, misses none. */
    put_in_front("LD_PRELOAD", state.link_path ? state.link_path : state.library);
    put_in_front("ASAN_OPTIONS", "verify_asan_link_order=0");
    for (size_t i = 0; i < COUNT_OF(hash_seeds); i++)
        setenv(hash_seeds[i], "0", 0);
}

uint64_t frame_clock_now(void)
{
    return state.keeper ? state.board->now : clock_now();
}
