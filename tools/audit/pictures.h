/* Judges the HDR runs' pictures by the SDR run's. */
#ifndef HDRSINK_TOOLS_AUDIT_PICTURES_H
#define HDRSINK_TOOLS_AUDIT_PICTURES_H

#include "tools/audit/pair/opinions.h"
#include "tools/audit/scorecard.h"

/* A shot and the SDR run's of the same moment, read and judged. It may not be moved. */
struct judged_pair {
    struct decoded_image sdr, hdr;
    struct pair pair;
    struct opinions opinions;
};

/* The SDR run has that moment, in the same size. Finish `judged` even if this fails. */
bool judged_pair_init(struct judged_pair *judged, const struct audit_runs *runs,
                      const struct shot *shot, struct error *error);
void judged_pair_finish(struct judged_pair *judged);

/* ASPECT_COUNT for a rule that no pair shows. */
enum aspect pictures_aspect_of(enum rule_id rule);
/* Answers the questions from QUESTION_TRANSFER to QUESTION_OVERLAY. */
bool pictures_judge(const struct audit_runs *runs, struct scorecard *card, struct error *error);

#endif
