#include "tools/clock/census.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "core/base/file.h"
#include "core/base/text.h"
#include "core/base/thread.h"

#define LATELY (500 * MILLISECOND)

static struct census_thread *threads_in(const struct buffer *buffer, size_t *count)
{
    *count = buffer->size / sizeof(struct census_thread);
    return (struct census_thread *)(void *)buffer->data;
}

/* Threads keep their order, so the search starts where the thread should be. */
static struct census_thread *find(const struct buffer *buffer, pid_t id, size_t hint)
{
    size_t count = 0;
    struct census_thread *threads = threads_in(buffer, &count);
    for (size_t i = 0; i < count; i++)
        if (threads[(hint + i) % count].id == id)
            return &threads[(hint + i) % count];
    return NULL;
}

/* From its start. Valid until the next call; "" if what it tells of is gone. */
static const char *read_text(struct census *census, int file)
{
    enum { BLOCK = 4096 };
    buffer_clear(&census->text);
    for (ssize_t size = BLOCK; file >= 0 && size > BLOCK / 2;) {
        uint8_t *room = buffer_reserve(&census->text, BLOCK);
        size = room ? pread(file, room, BLOCK, (off_t)census->text.size) : 0;
        census->text.size += size > 0 ? (size_t)size : 0;
    }
    return buffer_text(&census->text);
}

/* Opening takes longer than reading, so the file stays open in `*kept`, as long as that leaves this
 * process enough descriptors. `kept` may be NULL. */
static const char *read_path(struct census *census, const char *path, int *kept)
{
    const int file = file_open_at(AT_FDCWD, path, O_RDONLY);
    const char *text = read_text(census, file);
    if (kept && file > 0 && file < sysconf(_SC_OPEN_MAX) / 2)
        *kept = file;
    else if (file >= 0)
        close(file);
    return text;
}

static const char *read_about(struct census *census, const struct census_thread *thread,
                              const char *name, int *kept)
{
    if (kept && *kept)
        return read_text(census, *kept);
    char path[64];
    text_format(path, sizeof path, "/proc/%d/task/%d/%s", thread->process, thread->id, name);
    return read_path(census, path, kept);
}

/* The number that the system last gave to a thread or a process, or 0. */
static uint64_t newest_id(struct census *census)
{
    const char *text = census->load_file ? read_text(census, census->load_file)
                                         : read_path(census, "/proc/loadavg", &census->load_file);
    const char *last = strrchr(text, ' ');
    return last ? strtoull(last, NULL, 10) : 0;
}

/* Busy is running, waiting for the disk, or held by a debugger. Returns the text of its state. */
static const char *read_state(struct census *census, struct census_thread *thread)
{
    const char *text = read_about(census, thread, "stat", &thread->state_file);
    const char *field = strrchr(text, ')');
    thread->is_busy = field && field[1] && field[2] && strchr("RDt", field[2]);
    return text;
}

struct usage {
    uint64_t cpu, faults;
};

static struct usage read_usage(struct census *census, struct census_thread *thread)
{
    /* As proc(5) numbers them. */
    enum { STATE = 3, MINOR_FAULTS = 10, USER_TIME = 14, SYSTEM_TIME };
    const char *text = read_state(census, thread);
    const char *name = strchr(text, '(');
    const char *field = strrchr(text, ')');
    if (!name || !field)
        return (struct usage){0};
    text_format(thread->name, sizeof thread->name, "%.*s", (int)(field - name - 1), name + 1);
    uint64_t values[SYSTEM_TIME + 1] = {0};
    for (size_t i = STATE; i <= SYSTEM_TIME && (field = strchr(field + 1, ' ')); i++)
        values[i] = strtoull(field, NULL, 10);
    const uint64_t tick = SECOND / (uint64_t)sysconf(_SC_CLK_TCK);
    return (struct usage){(values[USER_TIME] + values[SYSTEM_TIME]) * tick, values[MINOR_FAULTS]};
}

static void list_process(struct census *census, pid_t process)
{
    char path[32];
    text_format(path, sizeof path, "/proc/%d/task", process);
    DIR *folder = opendir(path);
    const pid_t self = gettid();
    for (const struct dirent *entry; folder && (entry = readdir(folder));) {
        struct census_thread thread = {process, (pid_t)strtol(entry->d_name, NULL, 10)};
        if (thread.id <= 0 || thread.id == self)
            continue;
        struct census_thread *known =
            find(&census->earlier, thread.id, census->threads.size / sizeof thread);
        buffer_append(&census->threads, known ? known : &thread, sizeof thread);
        if (known)
            *known = (struct census_thread){0};
        const char *text = read_about(census, &thread, "children", NULL);
        char *rest = NULL;
        for (pid_t child; (child = (pid_t)strtol(text, &rest, 10)) > 0; text = rest)
            buffer_append(&census->processes, &child, sizeof child);
    }
    if (folder)
        closedir(folder);
}

static void forget(struct census *census, struct buffer *buffer)
{
    size_t count = 0;
    const struct census_thread *threads = threads_in(buffer, &count);
    for (size_t i = 0; i < count; i++) {
        if (threads[i].id)
            board_mark_thread(census->board, threads[i].id, false);
        if (threads[i].state_file)
            close(threads[i].state_file);
        if (threads[i].time_file)
            close(threads[i].time_file);
    }
    buffer_clear(buffer);
}

static void list_threads(struct census *census)
{
    const struct buffer spare = census->earlier;
    census->earlier = census->threads;
    census->threads = spare;
    buffer_clear(&census->processes);
    pid_t process = getpid();
    buffer_append(&census->processes, &process, sizeof process);
    for (size_t at = 0; at < census->processes.size; at += sizeof process) {
        memcpy(&process, census->processes.data + at, sizeof process);
        list_process(census, process);
    }
    forget(census, &census->earlier);
}

static uint64_t process_cpu(pid_t process)
{
    clockid_t clock = 0;
    struct timespec time = {0};
    if (clock_getcpuclockid(process, &clock) == 0)
        clock_gettime(clock, &time);
    return (uint64_t)time.tv_sec * SECOND + (uint64_t)time.tv_nsec;
}

/* A number that changes if a listed thread runs. A process's own clock is the cheapest source,
 * where it holds no thread that runs anyway. */
static uint64_t fingerprint(struct census *census)
{
    size_t count = 0;
    struct census_thread *threads = threads_in(&census->threads, &count);
    uint64_t sum = 0;
    for (size_t first = 0, end = 0; first < count; first = end) {
        bool is_mixed = threads[first].process == getpid();
        for (; end < count && threads[end].process == threads[first].process; end++) {
            is_mixed |= threads[end].is_restless;
            sum += (uint64_t)threads[end].id;
        }
        for (size_t i = first; is_mixed && i < end; i++)
            if (!threads[i].is_restless)
                sum += strtoull(read_about(census, &threads[i], "schedstat", &threads[i].time_file),
                                NULL, 10);
        sum += is_mixed ? 0 : process_cpu(threads[first].process);
    }
    return sum;
}

static bool finds_busy(struct census *census)
{
    size_t count = 0;
    struct census_thread *threads = threads_in(&census->threads, &count);
    for (size_t i = 0; i < count; i++) {
        if (threads[i].is_restless)
            continue;
        read_state(census, &threads[i]);
        if (threads[i].is_busy) {
            census->suspect = threads[i].id;
            return true;
        }
    }
    return false;
}

/* Threads are looked at one by one, and one that is yet to come may wake one that was seen, and
 * fall asleep. But then it has used CPU time. */
bool census_is_quiet(struct census *census)
{
    struct census_thread *suspect = find(&census->threads, census->suspect, 0);
    if (suspect && !suspect->is_restless && read_state(census, suspect) && suspect->is_busy)
        return false;
    const uint64_t before = fingerprint(census);
    const uint64_t newest = newest_id(census);
    if (newest == 0 || newest != census->listed_up_to)
        list_threads(census);
    if (finds_busy(census) || fingerprint(census) != before)
        return false;
    census->listed_up_to = newest;
    return true;
}

struct census_use census_weigh(struct census *census)
{
    list_threads(census);
    census->listed_up_to = 0;
    size_t count = 0;
    const uint64_t now = clock_now();
    struct census_use use = {0};
    struct census_thread *threads = threads_in(&census->threads, &count);
    for (struct census_thread *thread = threads; thread < threads + count; thread++) {
        const struct usage usage = read_usage(census, thread);
        const uint64_t cpu = usage.cpu;
        if (cpu > thread->cpu || thread->is_busy)
            thread->used_at = now;
        if (cpu > thread->cpu && !thread->is_restless &&
            !board_is_driver_thread(census->board, thread->id))
            *(usage.faults > thread->faults ? &use.working : &use.spinning) += cpu - thread->cpu;
        thread->cpu = cpu;
        thread->faults = usage.faults;
        thread->is_restless = thread->is_restless && now - thread->used_at < LATELY;
    }
    return use;
}

const struct census_thread *census_give_up(struct census *census)
{
    size_t count = 0;
    struct census_thread *threads = threads_in(&census->threads, &count);
    const struct census_thread *busiest = NULL;
    const uint64_t now = clock_now();
    for (struct census_thread *thread = threads; thread < threads + count; thread++) {
        if (thread->is_restless || now - thread->used_at >= LATELY ||
            board_is_driver_thread(census->board, thread->id))
            continue;
        thread->is_restless = true;
        busiest = !busiest || thread->cpu > busiest->cpu ? thread : busiest;
    }
    return busiest;
}

void census_forgive(struct census *census, pid_t id)
{
    struct census_thread *thread = find(&census->threads, id, 0);
    if (thread)
        thread->is_restless = false;
}

const char *census_name(struct census *census, pid_t id)
{
    struct census_thread *thread = find(&census->threads, id, 0);
    if (thread)
        (void)read_usage(census, thread);
    return thread ? thread->name : "";
}

bool census_has_restless(const struct census *census)
{
    size_t count = 0;
    const struct census_thread *threads = threads_in(&census->threads, &count);
    for (size_t i = 0; i < count; i++)
        if (threads[i].is_restless)
            return true;
    return false;
}

void census_finish(struct census *census)
{
    forget(census, &census->threads);
    if (census->load_file)
        close(census->load_file);
    buffer_finish(&census->threads);
    buffer_finish(&census->earlier);
    buffer_finish(&census->processes);
    buffer_finish(&census->text);
}
