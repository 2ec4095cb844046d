#include "tools/difference/neighbourhood.h"

/* The margin keeps rows aligned. */
enum { MARGIN = 8 };

static size_t axis_size(uint32_t width)
{
    return ((size_t)width + 3 * MARGIN - 1) / MARGIN * MARGIN;
}

size_t neighbourhood_size(uint32_t width, uint32_t reach)
{
    return (2 * (size_t)reach + 1) * SIDE_COUNT * 3 * axis_size(width) * sizeof(float);
}

static struct itp_row slot_row(const struct neighbourhood *around, size_t slot, size_t side)
{
    const size_t size = axis_size(around->difference->extent.width);
    float *first = around->memory + (slot * SIDE_COUNT + side) * 3 * size + MARGIN;
    return (struct itp_row){{first, first + size, first + 2 * size}};
}

static void convert(const struct neighbourhood *around, uint32_t y, size_t side, struct itp_row row)
{
    const struct difference *difference = around->difference;
    const size_t width = difference->extent.width;
    const uint16_t *samples = difference->images[side]->samples + 3 * width * y;
    delta_e_samples_to_itp(tables_delta_e(difference->tables), difference->lights[side], samples,
                           width, around->flare, row);
    for (size_t axis = 0; axis < 3; axis++) {
        row.axes[axis][-1] = row.axes[axis][0];
        row.axes[axis][width] = row.axes[axis][width - 1];
    }
}

struct itp_row neighbourhood_row(struct neighbourhood *around, uint32_t y, enum side side)
{
    const size_t slot = y % (2 * around->reach + 1);
    for (size_t each = 0; around->held[slot] != y + 1 && each < SIDE_COUNT; each++)
        convert(around, y, each, slot_row(around, slot, each));
    around->held[slot] = y + 1;
    return slot_row(around, slot, side);
}
