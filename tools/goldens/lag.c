#include "tools/goldens/lag.h"

#include <stdlib.h>

#include "tools/cli/terminal.h"

struct frame {
    const char *name;
    bool differs;
    struct fingerprint prints[SIDE_COUNT];
};

static bool is_known(struct fingerprint print)
{
    return print.bytes != 0;
}

/* How many differing frames are the golden one `by` frames before them; 0 if a frame from the first
 * of them on is not. Those that a late sequence gained at that point may be anything. */
static uint64_t count_explained(const struct frame *frames, int64_t count, int64_t first,
                                int64_t by)
{
    uint64_t explained = 0;
    for (int64_t i = first > by ? first : by; i < count && i - by < count; i++) {
        const struct fingerprint actual = frames[i].prints[ACTUAL];
        const struct fingerprint golden = frames[i - by].prints[GOLDEN];
        if (!is_known(actual) || !is_known(golden))
            continue;
        if (actual.bytes == golden.bytes || (actual.samples && actual.samples == golden.samples))
            explained += frames[i].differs;
        else if (i >= first + by)
            return 0;
    }
    return explained;
}

static void judge_sequence(struct lag *lag)
{
    const struct frame *frames = (const void *)lag->frames.data;
    const int64_t count = lag->frames.failed ? 0 : (int64_t)(lag->frames.size / sizeof *frames);
    int64_t first = count;
    uint64_t differing = 0;
    for (int64_t i = count; i-- > 0;) {
        first = frames[i].differs ? i : first;
        differing += frames[i].differs;
    }
    /* 1, -1, 2, -2 and so on: where several fit, as in a loop, the least is told. */
    for (int64_t by = 1; by <= LAG_LIMIT && differing > lag->explained; by = (by < 0) - by) {
        const uint64_t explained = count_explained(frames, count, first, by);
        /* One last frame that is like an earlier one says nothing of a sequence. */
        if (2 * explained < differing || first + 1 == count)
            continue;
        lag->explained = differing;
        text_format(lag->text, sizeof lag->text, "the sequence is %d frame%s %s from %s on",
                    abs((int)by), terminal_plural((uint64_t)llabs(by)), by > 0 ? "late" : "early",
                    frames[first].name);
    }
    buffer_clear(&lag->frames);
}

void lag_add(struct lag *lag, const struct comparison *comparison)
{
    const char *name = comparison->pair->name;
    const struct frame *held = (const void *)lag->frames.data;
    uint64_t number = 0;
    if (!pairing_frame_number(name, &number))
        return;
    if (lag->frames.size > 0 &&
        (number != lag->next_number || !pairing_same_folder(held->name, name)))
        judge_sequence(lag);
    const struct frame frame = {
        .name = name,
        .differs = comparison->status == FRAME_DIFFERS,
        .prints = {comparison->files[GOLDEN].print, comparison->files[ACTUAL].print},
    };
    buffer_append(&lag->frames, &frame, sizeof frame);
    lag->next_number = number + 1;
}

void lag_conclude(struct lag *lag)
{
    judge_sequence(lag);
    buffer_finish(&lag->frames);
}
