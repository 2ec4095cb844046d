#include "encoders/queue/run_channel.h"

#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "core/base/file.h"
#include "core/base/text.h"

#define NAME "hdrsink-run"

int run_channel_create(char path[RUN_CHANNEL_PATH_SIZE])
{
    const int channel = memfd_create(NAME, MFD_CLOEXEC);
    text_format(path, RUN_CHANNEL_PATH_SIZE, "/proc/%d/fd/%d", getpid(), channel);
    return channel;
}

bool run_channel_receive(int channel, uint32_t *message)
{
    return read(channel, message, sizeof *message) == sizeof *message;
}

void run_channel_send(const char *path, uint32_t message)
{
    /* The application may outlive `run`, and by then the path may be another process's file. */
    char target[sizeof "/memfd:" NAME] = "";
    if (readlink(path, target, sizeof target - 1) < 0 || strcmp(target, "/memfd:" NAME) != 0)
        return;
    const int channel = file_open_at(AT_FDCWD, path, O_WRONLY | O_APPEND);
    if (channel >= 0) {
        (void)file_write_all(channel, &message, sizeof message);
        close(channel);
    }
}
