#include "tools/test/regions.h"

static uint64_t area_of(struct region region)
{
    return (uint64_t)region.width * region.height;
}

static bool touch(struct region a, struct region b)
{
    return a.x <= b.x + b.width && b.x <= a.x + a.width && a.y <= b.y + b.height &&
           b.y <= a.y + a.height;
}

static struct region take(struct regions *regions, size_t index)
{
    const struct region taken = regions->list[index];
    regions->list[index] = regions->list[--regions->count];
    return taken;
}

/* Takes out those that `region` touches as it grows by them. */
static struct region absorb(struct regions *regions, struct region region)
{
    for (size_t i = 0; i < regions->count;) {
        const bool joins = touch(regions->list[i], region);
        if (joins)
            region = region_union(region, take(regions, i));
        i = joins ? 0 : i + 1;
    }
    return region;
}

/* Of a full list and `extra`, takes out the closest two, and returns what covers them. */
static struct region join_closest(struct regions *regions, struct region extra)
{
    uint64_t least = UINT64_MAX;
    size_t first = 0;
    size_t second = 0;
    for (size_t i = 0; i < REGION_LIMIT; i++) {
        for (size_t j = i + 1; j <= REGION_LIMIT; j++) {
            const struct region a = regions->list[i];
            const struct region b = j < REGION_LIMIT ? regions->list[j] : extra;
            const uint64_t gain = area_of(region_union(a, b)) - area_of(a) - area_of(b);
            if (gain < least) {
                least = gain;
                first = i;
                second = j;
            }
        }
    }
    struct region other = extra;
    if (second < REGION_LIMIT) {
        other = regions->list[second];
        regions->list[second] = extra;
    }
    return region_union(take(regions, first), other);
}

void regions_add(struct regions *regions, struct region region)
{
    region = absorb(regions, region);
    if (regions->count == REGION_LIMIT)
        region = absorb(regions, join_closest(regions, region));
    regions->list[regions->count++] = region;
}

uint64_t regions_area(const struct regions *regions)
{
    uint64_t area = 0;
    for (size_t i = 0; i < regions->count; i++)
        area += area_of(regions->list[i]);
    return area;
}
