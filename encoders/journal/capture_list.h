/* Finds the surfaces of a capture on disk. */
#ifndef HDRSINK_ENCODERS_JOURNAL_CAPTURE_LIST_H
#define HDRSINK_ENCODERS_JOURNAL_CAPTURE_LIST_H

#include "core/base/buffer.h"
#include "encoders/journal/capture_names.h"

struct listed_surface {
    uint32_t number;
    char *folder;
    char *journal; /* its path; the file may be missing */
};

struct capture_list {
    struct listed_surface *surfaces; /* by rising number */
    size_t count;
};

/* `path` is an output folder, one of its surface folders, or a journal. Finding no surface is no
 * failure. Finish the list even if this fails. */
bool capture_list_read(const char *path, struct capture_list *list, struct error *error);
/* As above, but only the surfaceN folders within `output`. */
bool capture_list_children(const char *output, struct capture_list *list, struct error *error);
/* Appends the surface of this number in `output`, whether or not it exists. */
bool capture_list_add(struct capture_list *list, const char *output, uint32_t number,
                      struct error *error);
void capture_list_finish(struct capture_list *list);

#endif
