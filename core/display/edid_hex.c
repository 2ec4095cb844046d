/* Finds an EDID among whatever else xrandr or edid-decode printed. */
#include <string.h>

#include "core/display/edid.h"

/* Appends a line that holds only bytes in hex, parted by nothing, spaces or commas, with or without
 * 0x. For any other line it appends nothing and returns false. */
static bool take_hex(struct span line, struct buffer *bytes)
{
    const size_t start = bytes->size;
    while ((line = span_trim(line)).size > 0) {
        size_t used = 1;
        if (line.data[0] != ',') {
            uint64_t value = 0;
            line = span_without_prefix(line, "0x");
            used = 2;
            if (line.size < used || span_trim((struct span){line.data, used}).size < used ||
                !span_to_uint((struct span){line.data, used}, 16, UINT8_MAX, &value)) {
                bytes->size = start;
                return false;
            }
            buffer_append(bytes, &(uint8_t){(uint8_t)value}, 1);
        }
        line = (struct span){line.data + used, line.size - used};
    }
    return true;
}

/* Takes the next run of hex lines, which blank lines do not end. Its first may have a label, as in
 * "EDID: 00ff". `*line_number` counts the lines taken; returns where the run lay. */
static struct edid_hex take_run(struct span *text, size_t *line_number, struct buffer *bytes)
{
    struct edid_hex run = {0};
    while (text->size > 0) {
        struct span rest = *text;
        struct span line;
        struct span label;
        span_cut(&rest, '\n', &line);
        while (bytes->size == 0 && memchr(line.data, ':', line.size))
            span_cut(&line, ':', &label);
        const size_t before = bytes->size;
        if (!take_hex(line, bytes) && before > 0)
            break;
        if (before > 0 && before % EDID_BLOCK_SIZE == 0 &&
            edid_has_header(bytes->data + before, bytes->size - before)) {
            bytes->size = before;
            break;
        }
        *text = rest;
        ++*line_number;
        if (bytes->size > before)
            run = (struct edid_hex){1, before > 0 ? run.first_line : *line_number, *line_number};
    }
    return run;
}

struct edid_hex edid_from_hex(struct span text, struct buffer *bytes)
{
    struct edid_hex found = {0};
    struct buffer run = {0};
    for (size_t line_number = 0; text.size > 0 && !run.failed;) {
        run.size = 0;
        const struct edid_hex place = take_run(&text, &line_number, &run);
        if (!edid_has_header(run.data, run.size))
            continue;
        if (found.count++ == 0) {
            found = place;
            buffer_append(bytes, run.data, run.size);
        } else if (run.size != bytes->size || memcmp(run.data, bytes->data, run.size) != 0) {
            found.differ = true;
        }
    }
    bytes->failed |= run.failed;
    buffer_finish(&run);
    return found;
}
