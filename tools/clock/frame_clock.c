#include "tools/clock/frame_clock.h"

#include <fcntl.h>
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

#define PATIENCE (3 * SECOND)

/* Other processes reach our descriptors through /proc, so no file is left behind. */
static struct {
    char *library;
    int library_file, board_file; /* 0: none */
    char library_link[48], board_link[48];
    struct board *board;
    struct keeper *keeper;
} state;

/* Returns a descriptor above the standard ones, or 0. */
static int lend(int file, char *link, size_t size)
{
    const int kept = file >= 0 ? fcntl(file, F_DUPFD_CLOEXEC, 3) : -1;
    if (file >= 0)
        close(file);
    text_format(link, size, "/proc/%d/fd/%d", getpid(), kept);
    return kept > 0 ? kept : 0;
}

static bool make_board(struct error *error)
{
    state.board_file =
        lend(memfd_create("hdrsink-clock", MFD_CLOEXEC), state.board_link, sizeof state.board_link);
    void *memory = MAP_FAILED;
    if (state.board_file && ftruncate(state.board_file, sizeof *state.board) == 0)
        memory = mmap(NULL, sizeof *state.board, PROT_READ | PROT_WRITE, MAP_SHARED,
                      state.board_file, 0);
    state.board = memory != MAP_FAILED ? memory : NULL;
    return state.board || error_from_errno(error, "cannot share memory for the frame clock");
}

/* LD_PRELOAD is split at spaces and colons, and has no way to quote them. */
static bool link_library(struct error *error)
{
    if (!strpbrk(state.library, " :"))
        return true;
    state.library_file = lend(open(state.library, O_RDONLY | O_CLOEXEC), state.library_link,
                              sizeof state.library_link);
    return state.library_file || error_from_errno(error, "%s", state.library);
}

bool frame_clock_start(double rate, const char *program, struct error *error)
{
    if (rate == 0)
        return true;
    if (!file_exists("/proc/thread-self/children"))
        return error_set(error,
                         "--clock needs /proc/thread-self/children, which this system lacks");
    state.library = tree_find(TREE_CLOCK, error);
    if (!state.library || !make_board(error) || !link_library(error))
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
    if (state.board_file)
        close(state.board_file);
    if (state.library_file)
        close(state.library_file);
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
    setenv(BOARD_VARIABLE, state.board_link, 1);
    if (role == FRAME_CLOCK_ONLOOKER)
        setenv(BOARD_ONLOOKER_VARIABLE, "1", 1);
    /* Ours must come first to see who calls. It passes each call on, so that AddressSanitizer,
     * which would insist on that place, misses none. */
    put_in_front("LD_PRELOAD", state.library_file ? state.library_link : state.library);
    put_in_front("ASAN_OPTIONS", "verify_asan_link_order=0");
    for (size_t i = 0; i < COUNT_OF(hash_seeds); i++)
        setenv(hash_seeds[i], "0", 0);
}

void frame_clock_note_event(void)
{
    if (state.keeper)
        keeper_note_event(state.keeper);
}

uint64_t frame_clock_now(void)
{
    return state.keeper ? state.board->now : clock_now();
}
