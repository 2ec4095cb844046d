/* The names of a capture's folders and files. */
#ifndef HDRSINK_ENCODERS_JOURNAL_CAPTURE_NAMES_H
#define HDRSINK_ENCODERS_JOURNAL_CAPTURE_NAMES_H

#include <stdbool.h>
#include <stdint.h>

#define SURFACE_FOLDER_PREFIX "surface"

/* For the caller to free; NULL without memory. */
char *capture_surface_path(const char *output, uint32_t number);
/* Reads names such as "surface3" and "000012.png". */
bool capture_surface_number(const char *name, uint32_t *number);
bool capture_frame_number(const char *name, uint64_t *frame);

#endif
