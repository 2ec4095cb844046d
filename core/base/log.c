#include "core/base/log.h"

#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

#include "core/base/file.h"
#include "core/base/text.h"

static _Atomic enum log_level threshold = LOG_WARN;

void log_set_level(enum log_level level)
{
    atomic_store(&threshold, level);
}

/* One write, past stdio: lines do not interleave, and the host's streams stay as they are. A closed
 * pipe must not end the host, so the SIGPIPE that the write raises is taken back. */
static void write_line(const char *line, size_t size)
{
    sigset_t saved;
    sigset_t broken_pipe;
    sigemptyset(&broken_pipe);
    sigaddset(&broken_pipe, SIGPIPE);
    pthread_sigmask(SIG_BLOCK, &broken_pipe, &saved);
    if (!file_write_all(STDERR_FILENO, line, size) && errno == EPIPE)
        sigtimedwait(&broken_pipe, NULL, &(struct timespec){0});
    pthread_sigmask(SIG_SETMASK, &saved, NULL);
}

void log_line(enum log_level level, const char *format, ...)
{
    static const char *const names[] = {"error", "warning", "info", "debug"};
    if (level > atomic_load(&threshold))
        return;
    const int saved_errno = errno;
    char line[sizeof(struct error) + 256];
    const size_t start = text_format(line, sizeof line, "hdrsink: %s: ", names[level]);
    va_list arguments;
    va_start(arguments, format);
    text_vformat(line + start, sizeof line - start, format, arguments);
    va_end(arguments);
    text_make_printable(line);
    const size_t length = strlen(line);
    line[length] = '\n';
    write_line(line, length + 1);
    errno = saved_errno;
}

/* Past its room every text counts as new. */
static bool is_new(const char *text)
{
    static _Atomic uint64_t seen[64];
    uint64_t hash = 0xCBF29CE484222325; /* FNV-1a */
    for (; *text; text++)
        hash = (hash ^ (uint8_t)*text) * 0x100000001B3;
    for (size_t i = 0; i < COUNT_OF(seen); i++) {
        uint64_t held = 0;
        if (atomic_compare_exchange_strong(&seen[i], &held, hash) || held == hash)
            return held == 0;
    }
    return true;
}

void log_warn_once(const char *format, ...)
{
    char text[sizeof(struct error) + 256];
    va_list arguments;
    va_start(arguments, format);
    text_vformat(text, sizeof text, format, arguments);
    va_end(arguments);
    if (atomic_load(&threshold) >= LOG_WARN && is_new(text))
        log_line(LOG_WARN, "%s", text);
}
