#include "tools/goldens/nesting.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/file.h"
#include "core/base/text.h"
#include "encoders/journal/capture_list.h"

bool nesting_is_numbered(const char *name, const char *extension)
{
    char file[NAME_MAX + 1];
    uint64_t number = 0;
    text_format(file, sizeof file, "%s.%s", path_name(name), extension);
    return capture_frame_number(file, &number);
}

static bool holds_surfaces(const char *folder)
{
    struct capture_list list;
    struct error unheard;
    const bool holds = capture_list_children(folder, &list, &unheard) && list.count > 0;
    capture_list_finish(&list);
    return holds;
}

bool nesting_is_foreign(const char *actual, const char *name, const char *extension)
{
    if (!strchr(name, '/'))
        return false;
    uint32_t number = 0;
    char *path = path_join(actual, name);
    char *folder = path ? path_parent(path) : NULL;
    char *capture = folder ? path_parent(folder) : NULL;
    /* A surface that is gone from a capture is that capture's own. */
    const bool is_foreign =
        capture && !file_is_folder(folder) &&
        (capture_surface_number(path_name(folder), &number) ? !holds_surfaces(capture)
                                                            : nesting_is_numbered(name, extension));
    free(capture);
    free(folder);
    free(path);
    return is_foreign;
}

bool nesting_is_in_surface(const char *name)
{
    char *folder = path_parent(name);
    uint32_t number = 0;
    const bool is_surface = folder && capture_surface_number(path_name(folder), &number);
    free(folder);
    return is_surface;
}

static bool is_at_top(const char *name)
{
    return strchr(name, '/') == strrchr(name, '/') && nesting_is_in_surface(name);
}

bool nesting_is_one_capture(const struct name_list *frames)
{
    for (size_t i = 0; i < frames->count; i++)
        if (!is_at_top(frames->names[i]))
            return false;
    return frames->count > 0;
}
