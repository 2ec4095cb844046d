#include "tools/audit/scorecard.h"

#include <stdlib.h>
#include <string.h>

const struct question_words questions[QUESTION_COUNT] = {
    [QUESTION_RUNS] = {"runs", "Runs and draws"},
    [QUESTION_HDR] = {"hdr", "Chooses HDR rightly"},
    [QUESTION_METADATA] = {"metadata", "Metadata is true"},
    [QUESTION_TRANSFER] = {"transfer", "Tones match SDR"},
    [QUESTION_GAMUT] = {"gamut", "Colours match SDR"},
    [QUESTION_BLACK] = {"black", "Black is black"},
    [QUESTION_HIGHLIGHTS] = {"highlights", "Highlights pass white"},
    [QUESTION_STEPS] = {"steps", "Gradients are smooth"},
    [QUESTION_OVERLAY] = {"overlay", "No blinding overlay"},
    [QUESTION_PEAK] = {"peak", "Peak suits the display"},
    [QUESTION_CHANGES] = {"changes", "Follows display changes"},
};

const char *const grade_names[GRADE_COUNT] = {"passed", "could not tell", "allowed", "warning",
                                              "failed"};

enum question scorecard_question_of(enum rule_id rule)
{
    switch (rule) {
    case RULE_CAPTURE_INCOMPLETE:
    case RULE_APPLICATION_FAILED:
    case RULE_FRAME_NAME:
    case RULE_BLANK_FRAMES:
    case RULE_PIXELS_NOT_FINITE:
        return QUESTION_RUNS;
    case RULE_FORMAT_NOT_OFFERED:
    case RULE_COLORSPACE_NOT_ENABLED:
    case RULE_DIMMING_UNSUPPORTED:
        return QUESTION_HDR;
    case RULE_TRANSFER_MISMATCH:
    case RULE_SDR_IN_HDR:
        return QUESTION_TRANSFER;
    case RULE_GAMUT_MISMATCH:
    case RULE_PIXELS_CLIPPED:
        return QUESTION_GAMUT;
    case RULE_RAISED_BLACK:
        return QUESTION_BLACK;
    case RULE_CLAMPED_AT_WHITE:
    case RULE_NO_HIGHLIGHTS:
        return QUESTION_HIGHLIGHTS;
    case RULE_EIGHT_BIT_STEPS:
        return QUESTION_STEPS;
    case RULE_PIXELS_AT_LIMIT:
        return QUESTION_OVERLAY;
    case RULE_DISPLAY_PEAK_IGNORED:
    case RULE_EXCEEDS_DISPLAY:
        return QUESTION_PEAK;
    case RULE_OUT_OF_DATE_IGNORED:
        return QUESTION_CHANGES;
    default:
        return QUESTION_METADATA;
    }
}

void scorecard_finish(struct scorecard *card)
{
    for (size_t i = 0; i < card->finding_count; i++)
        free((void *)(uintptr_t)card->findings[i].finding.message);
    free(card->findings);
    *card = (struct scorecard){0};
}

void scorecard_answer(struct scorecard *card, enum question question, enum grade grade,
                      const char *format, ...)
{
    struct score *score = &card->scores[question];
    if (score->is_answered && grade <= score->grade)
        return;
    va_list arguments;
    va_start(arguments, format);
    score->is_answered = true;
    score->grade = grade;
    text_vformat(score->seen, sizeof score->seen, format, arguments);
    va_end(arguments);
}

struct finding scorecard_finding(enum rule_id rule, enum severity severity, const struct shot *shot,
                                 const char *message)
{
    return (struct finding){
        .rule = &rules[rule],
        .severity = severity,
        .surface = shot->surface,
        .first_frame = shot->frame,
        .last_frame = shot->frame,
        .frames = 1,
        .message = message,
        .cause = rules[rule].cause,
        .fix = rules[rule].fix,
    };
}

/* The message and the cause share one allocation. */
static bool keep(struct scorecard *card, struct scored_finding scored)
{
    struct buffer text = {0};
    const size_t message_size = strlen(scored.finding.message) + 1;
    buffer_append(&text, scored.finding.message, message_size);
    buffer_append(&text, scored.finding.cause, strlen(scored.finding.cause) + 1);
    const size_t count = card->finding_count;
    struct scored_finding *more = card->findings;
    if ((count & (count - 1)) == 0)
        more = reallocarray(more, 2 * count + 1, sizeof *more);
    card->findings = more ? more : card->findings;
    if (!more || text.failed) {
        buffer_finish(&text);
        return false;
    }
    scored.finding.message = (const char *)text.data;
    scored.finding.cause = scored.finding.message + message_size;
    more[card->finding_count++] = scored;
    return true;
}

void scorecard_add(struct scorecard *card, const struct audit_runs *runs, enum run_id run,
                   const struct finding *finding, const struct shot *shot)
{
    const enum rule_id rule = (enum rule_id)(finding->rule - rules);
    card->runs_of[rule] |= 1U << run;
    /* What only a change brings out is put down to the change. */
    const bool by_change = card->runs_of[rule] == 1U << RUN_CHANGES;
    struct scored_finding scored = {
        *finding, by_change ? QUESTION_CHANGES : scorecard_question_of(rule), run, shot};
    scored.finding.run = runs->of[run].name;
    const enum grade grade = card->allowed[rule]                               ? GRADE_ALLOWED
                             : severity_fails(finding->severity, card->strict) ? GRADE_FAILED
                                                                               : GRADE_WARNING;
    if (finding->severity != SEVERITY_NOTE)
        scorecard_answer(card, scored.question, grade, "%s", finding->rule->name);
    if (card->allowed[rule]) {
        card->allowed_count++;
        return;
    }
    card->counts[finding->severity]++;
    card->failed |= !keep(card, scored);
}

bool scorecard_are_alike(const struct scored_finding *a, const struct scored_finding *b)
{
    return a->finding.rule == b->finding.rule && a->finding.severity == b->finding.severity &&
           (!a->shot || strcmp(a->finding.cause, b->finding.cause) == 0);
}

size_t scorecard_kinds(const struct scorecard *card,
                       const struct scored_finding *kinds[SCORECARD_KIND_LIMIT])
{
    size_t count = 0;
    for (enum severity severity = 0; severity < SEVERITY_COUNT; severity++) {
        for (size_t i = 0; i < card->finding_count && count < SCORECARD_KIND_LIMIT; i++) {
            const struct scored_finding *scored = &card->findings[i];
            bool is_new = scored->finding.severity == severity;
            for (size_t kind = 0; is_new && kind < count; kind++)
                is_new = !scorecard_are_alike(kinds[kind], scored);
            if (is_new)
                kinds[count++] = scored;
        }
    }
    return count;
}

enum grade scorecard_grade(const struct scorecard *card)
{
    for (enum question question = 0; question < QUESTION_COUNT; question++)
        if (card->scores[question].grade == GRADE_FAILED)
            return GRADE_FAILED;
    const bool is_judged = card->scores[QUESTION_TRANSFER].grade != GRADE_UNKNOWN ||
                           card->allowed[RULE_TRANSFER_MISMATCH];
    return is_judged ? GRADE_PASSED : GRADE_UNKNOWN;
}

void scorecard_summarise(const struct scorecard *card, struct buffer *text)
{
    static const char *const phrases[GRADE_COUNT] = {"passed", "could not be told", "allowed",
                                                     "with a warning", "failed"};
    buffer_printf(text, "of %d questions", QUESTION_COUNT);
    for (enum grade grade = GRADE_COUNT; grade-- > 0;) {
        size_t count = 0;
        for (enum question question = 0; question < QUESTION_COUNT; question++)
            count += card->scores[question].grade == grade;
        if (count > 0)
            buffer_printf(text, ", %zu %s", count, phrases[grade]);
    }
    if (scorecard_grade(card) == GRADE_UNKNOWN)
        buffer_printf(text, "; the picture was not judged: %s",
                      card->scores[QUESTION_TRANSFER].seen);
}
