/* Judges what the journals show: each run by the rules of `check`, and the runs by each other. */
#ifndef HDRSINK_TOOLS_AUDIT_CONDUCT_H
#define HDRSINK_TOOLS_AUDIT_CONDUCT_H

#include "tools/audit/scorecard.h"

/* Comes after pictures_judge, and answers the other questions. */
bool conduct_judge(const struct audit_runs *runs, struct scorecard *card, struct error *error);

#endif
