#include "encoders/journal/capture_names.h"

#include <inttypes.h>
#include <string.h>

#include "core/base/file.h"

static const char digits[] = "0123456789";

bool capture_surface_number(const char *name, uint32_t *number)
{
    const size_t start = strlen(SURFACE_FOLDER_PREFIX);
    uint64_t value = 0;
    if (strncmp(name, SURFACE_FOLDER_PREFIX, start) != 0 ||
        name[start + strspn(name + start, digits)] != '\0' ||
        !span_to_uint(span_of(name + start), 10, UINT32_MAX, &value))
        return false;
    *number = (uint32_t)value;
    return true;
}

bool capture_frame_number(const char *name, uint64_t *frame)
{
    const size_t length = strspn(name, digits);
    const struct span extension = span_of(name + length);
    return length >= 6 && (span_is(extension, ".png") || span_is(extension, ".avif")) &&
           span_to_uint((struct span){name, length}, 10, UINT64_MAX, frame);
}

bool capture_is_image(const char *name)
{
    const char *dot = strrchr(name, '.');
    return dot && (span_is(span_of(dot), ".png") || span_is(span_of(dot), ".avif"));
}

const char *capture_name_fault(const char *name)
{
    const size_t length = strlen(name);
    char printable[FRAME_NAME_SIZE];
    text_format(printable, sizeof printable, "%s", name);
    text_make_printable(printable);
    if (length == 0 || length > FRAME_NAME_LIMIT)
        return "a name has 1 to 100 bytes";
    if (strpbrk(name, "/\\"))
        return "a name is never a path";
    if (strpbrk(name, ":*?\"<>|,") || strcmp(printable, name) != 0)
        return "a name is printable UTF-8 with none of : * ? \" < > | ,";
    if (strchr(".- ", name[0]) || strchr(". ", name[length - 1]))
        return "a name neither starts with a dot, dash or space, nor ends with a dot or space";
    return name[strspn(name, digits)] ? NULL : "a number is no name";
}

char *capture_surface_path(const char *output, uint32_t number)
{
    char name[32];
    text_format(name, sizeof name, SURFACE_FOLDER_PREFIX "%" PRIu32, number);
    return path_join(output, name);
}
