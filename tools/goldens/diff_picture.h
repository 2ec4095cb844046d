/* One ordinary sRGB picture of a pair that differs: golden, actual and heat map side by side. */
#ifndef HDRSINK_TOOLS_GOLDENS_DIFF_PICTURE_H
#define HDRSINK_TOOLS_GOLDENS_DIFF_PICTURE_H

#include "tools/goldens/comparison.h"

/* Refuses a folder whose pictures would be taken for frames next time. */
bool diff_picture_check_folder(const char *folder, const struct pairing *pairing,
                               struct error *error);
/* Fills `comparison->diff_picture` if the pair differs, while it has its pixels. Any thread. */
void diff_picture_draw(struct comparison *comparison, struct tables *tables);
/* Writes FOLDER/NAME-diff.png, or removes an earlier one if the pair has no picture. */
bool diff_picture_store(const char *folder, const struct comparison *comparison,
                        struct error *error);

#endif
