/* The output folder, before and after a run. It loses only what a journal shows to be a capture. */
#ifndef HDRSINK_TOOLS_RUN_OUTPUT_H
#define HDRSINK_TOOLS_RUN_OUTPUT_H

#include "core/base/error.h"

enum output_mode { OUTPUT_FRESH, OUTPUT_OVERWRITE, OUTPUT_APPEND };

/* Creates the folder, and makes sure that it can be written to. */
bool output_make(const char *output, struct error *error);
/* Refuses, removes or keeps a capture that `output` already holds. */
bool output_prepare(const char *output, enum output_mode mode, struct error *error);
/* Removes the temporary files that a killed writer left in a surface's folder. */
void output_tidy(const char *folder);

#endif
