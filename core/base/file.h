/* Files, folders and paths. Every descriptor is close-on-exec, and every error names its path. */
#ifndef HDRSINK_CORE_BASE_FILE_H
#define HDRSINK_CORE_BASE_FILE_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/uio.h>

#include "core/base/buffer.h"
#include "core/base/error.h"

/* The path functions return a string for the caller to free, or NULL without memory. */
char *path_join(const char *folder, const char *name);
/* `path` taken from `base`, or from the working directory where `base` is NULL. */
char *path_absolute(const char *base, const char *path);
char *path_parent(const char *path);
/* What follows the last slash; points into `path`. */
const char *path_name(const char *path);

bool file_exists(const char *path);
bool file_is_folder(const char *path);
/* Creates a folder and its parents. */
bool file_make_folders(const char *path, struct error *error);
/* Creates the folder that a file is to lie in. */
bool file_make_parent(const char *path, struct error *error);
/* Appends a file of at most `limit` bytes to `contents`. */
bool file_read(const char *path, size_t limit, struct buffer *contents, struct error *error);
/* Moves a new descriptor, or -1, away from 0, 1 and 2: in a process that has closed a standard
 * stream, all that is printed to it would land there. */
int file_above_streams(int descriptor);
/* As openat, with that move. */
int file_open_at(int folder, const char *name, int flags);
/* Sets errno on failure. */
bool file_write_all(int descriptor, const void *data, size_t size);

/* Makes `name` in an open folder appear whole or not at all, by way of a hidden temporary file.
 * Sets errno on failure, and leaves nothing behind. */
bool file_replace_at(int folder, const char *name, const struct iovec *parts, size_t count);
bool file_replace(const char *path, const void *data, size_t size, struct error *error);
/* Whether `name` is a temporary file that a killed file_replace left. */
bool file_is_temporary(const char *name);

#endif
