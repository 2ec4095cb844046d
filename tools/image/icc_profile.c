#include "tools/image/icc_profile.h"

#include <string.h>

#include "core/base/text.h"

enum { HEADER_SIZE = 128, TAG_ENTRY_SIZE = 12, LONGEST_CHARACTER = 4 };

static struct cursor find_tag(struct cursor profile, const char *signature)
{
    struct cursor table = profile;
    cursor_take(&table, HEADER_SIZE);
    for (uint64_t left = cursor_uint(&table, 4); left > 0 && !table.overrun; left--) {
        struct cursor entry = cursor_take(&table, TAG_ENTRY_SIZE);
        if (cursor_starts_with(cursor_take(&entry, 4), signature, 4)) {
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
    struct cursor text = find_text(find_tag(profile, "desc"), &unit);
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

bool icc_profile_cicp(struct cursor profile, const char *label, struct cicp *cicp)
{
    /* From before ICC 4.4 had the tag: the W3C's profile for PNG, by its name and its description.
     */
    static const char *const pq_names[] = {
        "ITUR_2100_PQ_FULL",
        "High Dynamic Range UHDTV Wide Color Gamut Display (Rec. 2020) - SMPTE ST 2084 PQ EOTF",
    };
    const struct cursor tag = find_tag(profile, "cicp");
    const uint8_t *codes = cursor_part(tag, 8, 4).data;
    if (codes && cursor_starts_with(tag, "cicp", 4)) {
        *cicp = (struct cicp){codes[0], codes[1], codes[2], codes[3]};
        return true;
    }
    char name[128];
    icc_profile_name(profile, label, name, sizeof name);
    *cicp = color_spaces[SPACE_HDR10].cicp;
    for (size_t i = 0; i < COUNT_OF(pq_names); i++)
        if (strcmp(name, pq_names[i]) == 0 || strcmp(label, pq_names[i]) == 0)
            return true;
    return false;
}
