/* The names of a capture's folders and files. */
#ifndef HDRSINK_ENCODERS_JOURNAL_CAPTURE_NAMES_H
#define HDRSINK_ENCODERS_JOURNAL_CAPTURE_NAMES_H

#include <stdbool.h>
#include <stdint.h>

#define SURFACE_FOLDER_PREFIX "surface"

/* A name that was cut to fit FRAME_NAME_SIZE is still over the limit. */
enum { FRAME_NAME_LIMIT = 100, FRAME_NAME_SIZE = 108 };

/* For the caller to free; NULL without memory. */
char *capture_surface_path(const char *output, uint32_t number);
/* Reads names such as "surface3" and "000012.png". */
bool capture_surface_number(const char *name, uint32_t *number);
bool capture_frame_number(const char *name, uint64_t *frame);
/* Whether it ends as the file of any frame does. */
bool capture_is_image(const char *name);
/* Why a frame's file cannot be called so, on Linux or where goldens are checked out; or NULL. */
const char *capture_name_fault(const char *name);

#endif
