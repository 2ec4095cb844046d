#include "encoders/icc_profile.h"

#include "core/text.h"

enum { HEADER_SIZE = 128, TAG_ENTRY_SIZE = 12, LONGEST_CHARACTER = 4 };

static struct cursor find_description(struct cursor profile)
{
    struct cursor table = profile;
    cursor_take(&table, HEADER_SIZE);
    for (uint64_t left = cursor_uint(&table, 4); left > 0 && !table.overrun; left--) {
        struct cursor entry = cursor_take(&table, TAG_ENTRY_SIZE);
        if (cursor_starts_with(cursor_take(&entry, 4), "desc", 4)) {
            const uint64_t offset = cursor_uint(&entry, 4);
            return cursor_part(profile, offset, cursor_uint(&entry, 4));
        }
    }
    return (struct cursor){0};
}

/* Version 2 has ASCII. Version 4 has UTF-16 in several languages, of which we take the first. */
static struct cursor find_text(struct cursor tag, size_t *unit)
{
    struct cursor fields = tag;
    const bool localised = cursor_starts_with(tag, "mluc", 4);
    *unit = localised ? 2 : 1;
    cursor_take(&fields, localised ? 20 : 8);
    const uint64_t size = cursor_uint(&fields, 4);
    return localised ? cursor_part(tag, cursor_uint(&fields, 4), size) : cursor_take(&fields, size);
}

void icc_profile_name(struct cursor profile, const char *fallback, char *name, size_t size)
{
    size_t unit;
    struct cursor text = find_text(find_description(profile), &unit);
    size_t length = 0;
    while (length + LONGEST_CHARACTER < size) {
        const uint32_t character = (uint32_t)cursor_uint(&text, unit);
        if (character == 0)
            break;
        length += text_put_character(character, name + length);
    }
    name[length] = '\0';
    if (length == 0)
        text_format(name, size, "%s", *fallback ? fallback : "unnamed");
    text_make_printable(name);
}
