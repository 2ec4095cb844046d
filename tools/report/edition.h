/* The files of one report, in a numbered folder of their own below REPORT_FILES_FOLDER. So an
 * earlier page keeps its pictures until the new one has taken its place. */
#ifndef HDRSINK_TOOLS_REPORT_EDITION_H
#define HDRSINK_TOOLS_REPORT_EDITION_H

#include "core/base/buffer.h"
#include "core/base/error.h"

enum { EDITION_ENDING_COUNT = 5 };

/* What follows a frame's index in the name of each file: the script, then two for each side. */
extern const char *const edition_endings[EDITION_ENDING_COUNT];

/* Zeroed until opened. */
struct edition {
    uint64_t number;
    char link[48]; /* from the report's folder to this one */
    char *folder;
    bool published;
};

/* Has the page that is in the folder tell its readers that a later report was begun. */
void edition_outdate_all(const char *report_folder);
/* Does that too. Finish the edition even if this fails. */
bool edition_open(struct edition *edition, const char *report_folder, struct error *error);
/* Call once its page is in place. Removes the earlier editions, but no file of the user's. */
void edition_publish(struct edition *edition);
/* Removes it, unless it was published. */
void edition_finish(struct edition *edition);

#endif
