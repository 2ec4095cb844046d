#include "tools/run/watch.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/file.h"
#include "encoders/queue/run_channel.h"
#include "tools/process/environment.h"

bool watch_start(struct watch *watch, const char *output, struct error *error)
{
    char path[RUN_CHANNEL_PATH_SIZE];
    *watch = (struct watch){.output = output, .channel = run_channel_create(path)};
    return watch->channel >= 0 ? environment_set(RUN_CHANNEL_VARIABLE, path, error)
                               : error_from_errno(error, "cannot create a file in memory");
}

void watch_finish(struct watch *watch)
{
    if (watch->channel >= 0)
        close(watch->channel);
    capture_list_finish(&watch->list);
}

void watch_update(struct watch *watch)
{
    struct error ignored;
    for (uint32_t message = 0; run_channel_receive(watch->channel, &message);)
        if (message == RUN_CHANNEL_FAILED ||
            !capture_list_add(&watch->list, watch->output, message, &ignored))
            watch->failed = true;
}

void watch_adopt_folder(struct watch *watch)
{
    struct capture_list found;
    struct error ignored;
    (void)capture_list_children(watch->output, &found, &ignored);
    for (size_t i = 0; i < found.count; i++)
        if (file_exists(found.surfaces[i].journal) &&
            !capture_list_add(&watch->list, watch->output, found.surfaces[i].number, &ignored))
            watch->failed = true;
    capture_list_finish(&found);
}

/* Reads only the journal's tail, which has room for the longest frame line. */
static uint64_t count_frames(const char *journal)
{
    static const char start[] = "{\"event\":\"frame\",\"frame\":";
    static char tail[3 * HDR_VIVID_LIMIT];
    struct stat status;
    ssize_t size = 0;
    const int file = open(journal, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return 0;
    if (fstat(file, &status) == 0) {
        const off_t from = status.st_size - (off_t)(sizeof tail - 1);
        size = pread(file, tail, sizeof tail - 1, from > 0 ? from : 0);
    }
    close(file);
    tail[size > 0 ? size : 0] = '\0';
    const char *last = NULL;
    for (const char *at = tail; (at = strstr(at, start)); at++)
        last = at;
    return last ? strtoull(last + sizeof start - 1, NULL, 10) + 1 : 0;
}

uint64_t watch_count_frames(const struct watch *watch)
{
    uint64_t frames = 0;
    for (size_t i = 0; i < watch->list.count; i++)
        frames += count_frames(watch->list.surfaces[i].journal);
    return frames;
}
