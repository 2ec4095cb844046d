/* The other files of the installed or built tree that this command belongs to. */
#ifndef HDRSINK_TOOLS_PROCESS_TREE_H
#define HDRSINK_TOOLS_PROCESS_TREE_H

#include "core/base/error.h"

enum tree_file { TREE_MANIFEST, TREE_AVIF_WRITER, TREE_DEMO, TREE_FAULTY_DEMO, TREE_CLOCK };

/* An absolute path for the caller to free, or NULL if the file is missing. */
char *tree_find(enum tree_file file, struct error *error);

#endif
