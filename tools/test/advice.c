#include "tools/test/advice.h"

#include <inttypes.h>
#include <math.h>

#include "core/base/text.h"

#define FAINT_DELTA_E 12.0F /* dither of a few 8-bit codes stays below it */
#define SMALL_AREA 0.25     /* of the frame */
#define MARGIN 1.25F        /* for the runs that were not made */

static char *add(struct advice *advice, const char *reason)
{
    struct advice_item *item = &advice->items[advice->count++];
    item->reason = reason;
    return item->options;
}

#define ADVISE(advice, reason, ...)                                                                \
    text_format(add(advice, reason), sizeof(advice)->items->options, __VA_ARGS__)

static void advise_settings(struct advice *advice, const struct variation *variation,
                            const struct settings *settings)
{
    if (settings->clock == 0)
        ADVISE(advice, "the application runs in real time", "--clock 60");
    if (variation->of_start && !settings->starts_at_content)
        ADVISE(advice, "the first picture comes sooner in some runs", "--start content");
    if (settings->settle > 0 && 4 * settings->settle <= SETTLE_LIMIT)
        ADVISE(advice, "a picture may have stood for a while before the last one",
               "--settle %" PRIu64, 4 * settings->settle);
    if (settings->settle > 0 || settings->frames_named)
        return;
    if (variation->of_count && settings->stop_after == 0 && variation->shared_before > 0)
        ADVISE(advice, "some runs present more frames", "--stop-after %" PRIu64,
               variation->shared_before);
    if (variation->varies_before > 0 && variation->varies_before < variation->shared_before) {
        ADVISE(advice, "the later frames agree", "--frames %" PRIu64 "-", variation->varies_before);
        ADVISE(advice, "if the picture comes to rest, and only that matters", "--settle 30");
    }
}

static void advise_ignoring(struct advice *advice, const struct regions *regions)
{
    struct buffer options = {0};
    for (size_t i = 0; i < regions->count; i++) {
        const struct region region = regions->list[i];
        buffer_printf(&options, "%s--ignore %" PRIu32 ",%" PRIu32 ",%" PRIu32 ",%" PRIu32,
                      i > 0 ? " " : "", region.x, region.y, region.width, region.height);
    }
    ADVISE(advice, "no other pixel varies", "%s", buffer_text(&options));
    buffer_finish(&options);
}

struct advice advice_for(const struct variation *variation, const struct settings *settings)
{
    struct advice advice = {0};
    if (variation->runs_differing == 0)
        return advice;
    advise_settings(&advice, variation, settings);
    const double area = (double)regions_area(&variation->regions);
    if (area > 0 && area <= SMALL_AREA * (double)variation->frame_area)
        advise_ignoring(&advice, &variation->regions);
    else if (variation->of_pixels && variation->max_delta_e <= FAINT_DELTA_E)
        ADVISE(&advice, "the differences are faint, as those of random dither are",
               "--max-delta-e %d --max-mean-delta-e %.2f",
               (int)ceilf(variation->max_delta_e * MARGIN),
               (double)(variation->mean_delta_e * MARGIN) + 0.01);
    if (variation->of_metadata)
        ADVISE(&advice, "the HDR metadata varies", "--ignore-metadata");
    if (variation->of_size)
        add(&advice, "the frames' size varies: give the application a fixed one");
    if (advice.count == 0)
        add(&advice, "look in the application for a random seed, for threads that race, and for "
                     "files that one run leaves to the next");
    return advice;
}
