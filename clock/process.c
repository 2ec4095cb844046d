#include "clock/process.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <link.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "clock/moment.h"
#include "clock/next.h"

enum { REAL_LIBRARIES = 8 };

struct range {
    _Atomic uintptr_t start, end;
};

static struct board *_Atomic board;
static atomic_bool has_looked;
static bool is_onlooker, sees_callers;
static struct range real_code[REAL_LIBRARIES];
static _Thread_local bool is_real_thread;

static struct board *map_board(const char *path)
{
    const int file = open(path, O_RDWR | O_CLOEXEC);
    if (file < 0)
        return NULL;
    struct stat status;
    struct board *mapped = MAP_FAILED;
    if (fstat(file, &status) == 0 && status.st_size == sizeof *mapped)
        mapped = mmap(NULL, sizeof *mapped, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    close(file);
    return mapped != MAP_FAILED && mapped->version == BOARD_VERSION ? mapped : NULL;
}

/* The constructors of other libraries may ask for the time before ours has run. */
struct board *process_board(void)
{
    if (!atomic_load_explicit(&has_looked, memory_order_relaxed) && environ) {
        const int saved = errno;
        const char *path = getenv(BOARD_VARIABLE);
        has_looked = true;
        is_onlooker = getenv(BOARD_ONLOOKER_VARIABLE) != NULL;
        board = path ? map_board(path) : NULL;
        errno = saved;
    }
    return board;
}

/* Clang links its sanitizers into the program, where they catch some calls before we do. Those
 * would all seem to come from there, and a renderer would read one clock and wait on the other. */
static bool is_first_in_line(void)
{
    Dl_info first;
    Dl_info own;
    return dladdr(dlsym(RTLD_DEFAULT, "clock_gettime"), &first) && dladdr(&has_looked, &own) &&
           first.dli_fbase == own.dli_fbase;
}

__attribute__((constructor)) static void join_run(void)
{
    (void)next();
    sees_callers = process_board() && is_first_in_line();
}

static bool is_real_code(const void *caller)
{
    for (size_t i = 0; i < REAL_LIBRARIES; i++)
        if ((uintptr_t)caller < real_code[i].end && (uintptr_t)caller >= real_code[i].start)
            return true;
    return false;
}

bool process_is_clocked(const void *caller)
{
    return process_board() && !is_real_thread && !is_real_code(caller);
}

bool process_may_post(void)
{
    return !is_onlooker && board->free_offset == 0;
}

bool process_is_in_sight(void)
{
    static _Atomic pid_t known_for;
    static atomic_bool answer;
    const pid_t self = getpid();
    if (known_for != self) {
        struct stat status;
        answer = stat("/proc/self/ns/pid", &status) == 0 && status.st_ino == board->pid_namespace;
        known_for = self;
    }
    return answer;
}

void process_check_keeper(void)
{
    uint64_t unset = 0;
    const int error = pthread_mutex_trylock(&board->life);
    if (error == EBUSY)
        return;
    atomic_compare_exchange_strong(&board->free_offset, &unset,
                                   (board->now - process_real_now()) | 1);
    if (error == 0 || error == EOWNERDEAD)
        pthread_mutex_unlock(&board->life);
}

uint64_t process_real_now(void)
{
    struct timespec now;
    next()->clock_gettime(CLOCK_MONOTONIC, &now);
    return moment_from(&now);
}

uint64_t process_now(void)
{
    const uint64_t offset = board->free_offset;
    return offset != 0 ? process_real_now() + offset : board->now;
}

struct search {
    uintptr_t address, start, end;
};

static int find_library(struct dl_phdr_info *library, size_t size, void *context)
{
    (void)size;
    struct search *search = context;
    uintptr_t start = UINTPTR_MAX;
    uintptr_t end = 0;
    for (size_t i = 0; i < library->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &library->dlpi_phdr[i];
        const uintptr_t from = library->dlpi_addr + segment->p_vaddr;
        if (segment->p_type == PT_LOAD) {
            start = from < start ? from : start;
            end = from + segment->p_memsz > end ? from + segment->p_memsz : end;
        }
    }
    if (search->address < start || search->address >= end)
        return 0;
    *search = (struct search){search->address, start, end};
    return 1;
}

void process_keep_real(const void *address, bool is_real)
{
    struct search found = {(uintptr_t)address};
    if (!sees_callers || is_real_code(address) == is_real || !dl_iterate_phdr(find_library, &found))
        return;
    for (size_t i = 0; i < REAL_LIBRARIES; i++) {
        uintptr_t unused = 0;
        if (is_real && atomic_compare_exchange_strong(&real_code[i].start, &unused, found.start)) {
            real_code[i].end = found.end;
            return;
        }
        if (!is_real && real_code[i].start == found.start) {
            real_code[i].end = 0;
            real_code[i].start = 0;
        }
    }
}

/* A thread that real code starts keeps real time, whichever library it runs in. */
struct launch {
    void *(*run)(void *argument);
    thrd_start_t run_c11;
    void *argument;
};

static void *run_real_thread(void *context)
{
    const struct launch launch = *(struct launch *)context;
    free(context);
    const bool is_in_sight = process_is_in_sight();
    is_real_thread = true;
    if (is_in_sight)
        board_mark_thread(board, gettid(), true);
    void *result = launch.run ? launch.run(launch.argument)
                              : (void *)(intptr_t)launch.run_c11(launch.argument);
    if (is_in_sight)
        board_mark_thread(board, gettid(), false);
    return result;
}

static int start_real_thread(pthread_t *thread, const pthread_attr_t *attributes,
                             struct launch launch)
{
    struct launch *copy = malloc(sizeof *copy);
    if (!copy)
        return EAGAIN;
    *copy = launch;
    const int error = next()->pthread_create(thread, attributes, run_real_thread, copy);
    if (error != 0)
        free(copy);
    return error;
}

EXPORTED int pthread_create(pthread_t *thread, const pthread_attr_t *attributes,
                            void *(*run)(void *), void *argument)
{
    if (!process_board() || process_is_clocked(CALLER))
        return next()->pthread_create(thread, attributes, run, argument);
    return start_real_thread(thread, attributes, (struct launch){run, NULL, argument});
}

EXPORTED int thrd_create(thrd_t *thread, thrd_start_t run, void *argument)
{
    if (!process_board() || process_is_clocked(CALLER))
        return next()->thrd_create(thread, run, argument);
    return start_real_thread(thread, NULL, (struct launch){NULL, run, argument}) == 0 ? thrd_success
                                                                                      : thrd_error;
}
