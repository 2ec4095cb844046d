/* One thing that `check` has found. */
#ifndef HDRSINK_TOOLS_CHECK_FINDING_H
#define HDRSINK_TOOLS_CHECK_FINDING_H

#include "tools/check/rules.h"
#include "tools/cli/junit.h"
#include "tools/cli/markdown.h"

/* A run of frames that break one rule. Its strings last until the callback returns. */
struct finding {
    const struct rule *rule;
    enum severity severity;
    const char *run; /* the name of an audit's run, or NULL */
    uint32_t surface;
    uint64_t first_frame, last_frame;
    /* The frames of the run that show the fault. With 0 the finding is about calls or the capture
     * itself, and the frame numbers are those of the present that came or would come next. */
    uint64_t frames;
    const char *message; /* the values seen, in the run's worst frame */
    const char *cause;   /* the likely one */
    const char *fix;
};

typedef void findings_callback(void *user, const struct finding *finding);

/* The object that `check --json` lists. */
void finding_write_json(struct json_out *out, const struct finding *finding);
/* The members "errors", "warnings", "notes" and "allowed". */
void finding_write_counts(struct json_out *out, const uint64_t counts[SEVERITY_COUNT],
                          uint64_t allowed);
/* Appends its run, its surface, and "frame 3", "frames 0-9", "4 of frames 0-30" or "before frame
 * 3". */
void finding_describe_place(struct buffer *text, const struct finding *finding);
/* For people, to standard output. With `explains`, the cause and the fix too. */
void finding_print(const struct finding *finding, bool explains);
void finding_add_markdown(struct markdown *markdown, const struct finding *finding);
void finding_add_junit(struct junit *junit, const struct finding *finding, bool strict);

#endif
