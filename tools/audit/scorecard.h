/* The questions of an audit, their answers, and the findings behind those. */
#ifndef HDRSINK_TOOLS_AUDIT_SCORECARD_H
#define HDRSINK_TOOLS_AUDIT_SCORECARD_H

#include "tools/audit/runs.h"
#include "tools/check/finding.h"

enum question {
    QUESTION_RUNS,
    QUESTION_HDR,
    QUESTION_METADATA,
    QUESTION_TRANSFER,
    QUESTION_GAMUT,
    QUESTION_BLACK,
    QUESTION_HIGHLIGHTS,
    QUESTION_STEPS,
    QUESTION_OVERLAY,
    QUESTION_PEAK,
    QUESTION_CHANGES,
    QUESTION_COUNT,
};

struct question_words {
    const char *name; /* for programs */
    const char *text;
};

extern const struct question_words questions[QUESTION_COUNT];

/* By rising concern. */
enum grade { GRADE_PASSED, GRADE_UNKNOWN, GRADE_ALLOWED, GRADE_WARNING, GRADE_FAILED, GRADE_COUNT };

extern const char *const grade_names[GRADE_COUNT];

struct scored_finding {
    struct finding finding; /* owns its message and its cause */
    enum question question;
    enum run_id run;
    const struct shot *shot; /* that showed it beside the SDR run's, or NULL */
};

enum { SCORECARD_KIND_LIMIT = 2 * RULE_COUNT };

struct score {
    bool is_answered;
    enum grade grade;
    char seen[512];
};

/* Start with `{.allowed = ..., .strict = ...}`. It points into the runs. */
struct scorecard {
    const bool *allowed; /* by enum rule_id */
    bool strict;
    struct score scores[QUESTION_COUNT];
    struct scored_finding *findings;
    size_t finding_count;
    uint64_t counts[SEVERITY_COUNT], allowed_count;
    uint32_t runs_of[RULE_COUNT];          /* bit n: enum run_id n broke the rule, allowed or not */
    const struct shot *example[RUN_COUNT]; /* of each colour space, or NULL */
    bool failed;                           /* for want of memory */
};

void scorecard_finish(struct scorecard *card);

/* The answer of greatest concern stands, and of equal ones the first. */
void scorecard_answer(struct scorecard *card, enum question question, enum grade grade,
                      const char *format, ...) PRINTF_LIKE(4, 5);
/* Copies the finding, and answers its rule's question by it unless it is a note. */
void scorecard_add(struct scorecard *card, const struct audit_runs *runs, enum run_id run,
                   const struct finding *finding, const struct shot *shot);
/* A finding about one frame, with its rule's cause and fix. */
struct finding scorecard_finding(enum rule_id rule, enum severity severity, const struct shot *shot,
                                 const char *message);

enum question scorecard_question_of(enum rule_id rule);
/* Whether they tell of one fault, as most do in several runs. */
bool scorecard_are_alike(const struct scored_finding *a, const struct scored_finding *b);
/* The first finding of each fault, by severity. Returns their number. */
size_t scorecard_kinds(const struct scorecard *card,
                       const struct scored_finding *kinds[SCORECARD_KIND_LIMIT]);
/* Failed; else unknown unless the picture could be judged; else passed. */
enum grade scorecard_grade(const struct scorecard *card);
/* Appends the numbers of questions by their answers. */
void scorecard_summarise(const struct scorecard *card, struct buffer *text);

#endif
