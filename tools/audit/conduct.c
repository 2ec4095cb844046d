#include "tools/audit/conduct.h"

#include <inttypes.h>
#include <string.h>

#include "tools/check/findings.h"

/* Peaks within this factor are alike: it covers rounding, dither and a filter's overshoot. */
#define SAME_PEAK 1.1F
/* A change costs an application with a fixed number of turns at most this many frames. */
enum { LOST_A_CHANGE = 2 };

struct inquiry {
    const struct audit_runs *runs;
    struct scorecard *card;
    enum run_id run;
};

static bool has_broken(const struct inquiry *inquiry, enum rule_id rule)
{
    return inquiry->card->runs_of[rule] >> inquiry->run & 1;
}

static void take_finding(void *user, const struct finding *found)
{
    const struct inquiry *inquiry = user;
    const struct scorecard *card = inquiry->card;
    const enum rule_id rule = (enum rule_id)(found->rule - rules);
    const bool is_misencoded = card->runs_of[RULE_TRANSFER_MISMATCH] != 0;
    struct finding finding = *found;
    /* The pairs know better than a guess. */
    if (rule >= RULE_FIRST_OF_PICTURES &&
        (is_misencoded || card->scores[scorecard_question_of(rule)].grade != GRADE_UNKNOWN))
        return;
    if (rule == RULE_BLANK_FRAMES && inquiry->runs->of[inquiry->run].starts_at_first)
        finding.severity = SEVERITY_ERROR;
    if ((rule == RULE_PIXELS_ABOVE_CLL || rule == RULE_PIXELS_ABOVE_FALL) &&
        (has_broken(inquiry, RULE_TRANSFER_MISMATCH) || has_broken(inquiry, RULE_GAMUT_MISMATCH) ||
         has_broken(inquiry, RULE_PIXELS_AT_LIMIT))) {
        finding.cause = "The picture is wrong, and so is its light.";
        finding.fix = "Correct the picture first. Leave the metadata.";
    }
    scorecard_add(inquiry->card, inquiry->runs, inquiry->run, &finding, NULL);
}

static void blame_application(const struct inquiry *inquiry, const char *what)
{
    const struct audit_run *run = &inquiry->runs->of[inquiry->run];
    char message[1024];
    text_format(message, sizeof message, "%s%s%s", what, run->last_words[0] ? ": " : "",
                run->last_words);
    char fix_place[1024];
    text_format(fix_place, sizeof fix_place, "%s Its output is in %s.",
                rules[RULE_APPLICATION_FAILED].cause, run->log);
    struct finding finding =
        scorecard_finding(RULE_APPLICATION_FAILED, SEVERITY_ERROR,
                          &(struct shot){.frame = run->capture.frames}, message);
    finding.frames = 0;
    finding.cause = fix_place;
    scorecard_add(inquiry->card, inquiry->runs, inquiry->run, &finding, NULL);
}

/* An application may decline a display that lacks what it needs, so long as it does not crash. */
static bool judge_run(struct inquiry *inquiry, struct error *error)
{
    const struct audit_run *run = &inquiry->runs->of[inquiry->run];
    const bool has_crashed = run->status > STATUS_SIGNAL_BASE;
    const bool may_decline = inquiry->run != RUN_HDR1000 && inquiry->run != RUN_CHANGES;
    if (may_decline && run->capture.frames == 0 && !has_crashed) {
        scorecard_answer(inquiry->card, QUESTION_RUNS, GRADE_UNKNOWN, "run %s drew nothing: %s",
                         run->name, run->last_words);
        return true;
    }
    if (run->status == STATUS_TIMED_OUT && run->capture.frames > 0)
        scorecard_answer(inquiry->card, QUESTION_RUNS, GRADE_UNKNOWN,
                         "run %s needs a longer --timeout, or hangs", run->name);
    else if (run->status != STATUS_PASSED && inquiry->run != RUN_CHANGES)
        blame_application(inquiry, has_crashed               ? "it crashed"
                                   : run->capture.frames > 0 ? "it failed"
                                                             : "it drew nothing");
    return findings_stream(run->folder, NULL, take_finding, inquiry, NULL, error);
}

static void judge_changes(const struct inquiry *inquiry)
{
    const struct audit_runs *runs = inquiry->runs;
    const struct audit_run *run = &runs->of[RUN_CHANGES];
    const struct audit_run *steady = &runs->of[RUN_HDR1000];
    const uint64_t frames = run->capture.frames;
    enum change met = 0;
    while (met < CHANGE_COUNT && audit_runs_before(runs, met) <= frames)
        met++;
    const bool came_through = frames > audit_runs_before(runs, CHANGE_OUT_OF_DATE);
    const bool fell_short = steady->capture.frames > frames + (uint64_t)LOST_A_CHANGE * met;
    const bool has_failed = run->status != STATUS_PASSED && run->status != STATUS_TIMED_OUT;
    char what[128];
    text_format(what, sizeof what, "it %s after %s", has_failed ? "failed" : "stopped drawing",
                met > 0 ? change_names[met - 1] : "its start");
    if (steady->status == STATUS_PASSED && met > 0 && (has_failed || (!came_through && fell_short)))
        blame_application(inquiry, what);
    const struct shot *after_on =
        audit_capture_at(&run->capture, audit_runs_before(runs, CHANGE_MONITOR) - 1);
    if (!came_through)
        scorecard_answer(inquiry->card, QUESTION_CHANGES, GRADE_UNKNOWN, "%s", what);
    scorecard_answer(inquiry->card, QUESTION_CHANGES, GRADE_PASSED, "%s",
                     after_on && !after_on->is_hdr
                         ? "it keeps drawing, but stays in SDR when HDR comes back"
                         : "HDR off and on, another monitor, a resize, out of date");
}

/* Vulkan itself has no query for the peak, so true metadata, by which the display can fit the
 * highlights, is as much as most applications can do. */
static void judge_peak(const struct audit_runs *runs, struct scorecard *card)
{
    const struct shot *dim = audit_capture_brightest_hdr(&runs->of[RUN_HDR400].capture);
    const struct shot *bright = audit_capture_brightest_hdr(&runs->of[RUN_HDR1000].capture);
    if (!dim || !bright || card->runs_of[RULE_TRANSFER_MISMATCH] ||
        card->runs_of[RULE_PIXELS_AT_LIMIT]) {
        scorecard_answer(card, QUESTION_PEAK, GRADE_UNKNOWN, "%s",
                         dim && bright     ? "the picture must be right first"
                         : runs->why_fewer ? runs->why_fewer
                                           : "it did not choose HDR on hdr400");
        return;
    }
    char seen[256];
    const size_t length = text_format(seen, sizeof seen, "%.0f nits on hdr400 and %.0f on hdr1000",
                                      (double)dim->peak_nits, (double)bright->peak_nits);
    const float room = SAME_PEAK * dim->claims.display_peak;
    const bool adapts = dim->is_scaled || SAME_PEAK * dim->peak_nits < bright->peak_nits;
    if (adapts || dim->peak_nits <= room) {
        const bool is_tried = adapts || SAME_PEAK * dim->peak_nits > dim->claims.display_peak;
        scorecard_answer(card, QUESTION_PEAK, is_tried ? GRADE_PASSED : GRADE_UNKNOWN, "%s%s", seen,
                         is_tried ? "" : ", which tries neither");
        return;
    }
    const bool is_declared = SAME_PEAK * dim->claims.content_peak >= dim->peak_nits;
    const bool has_asked = runs->of[RUN_HDR400].capture.asked_range;
    text_format(seen + length, sizeof seen - length, "%s",
                has_asked     ? ", though it asked for the display's peak"
                : is_declared ? ", declared for the display to fit"
                              : ", and the metadata does not declare it");
    scorecard_answer(card, QUESTION_PEAK, GRADE_PASSED, "%s", seen);
    const struct finding finding =
        scorecard_finding(RULE_DISPLAY_PEAK_IGNORED,
                          is_declared && !has_asked ? SEVERITY_NOTE : SEVERITY_WARNING, dim, seen);
    scorecard_add(card, runs, RUN_HDR400, &finding, NULL);
}

static bool is_in(const struct shot *shot, enum color_space space)
{
    return shot && strcmp(shot->space, color_spaces[space].label) == 0;
}

static void judge_choice(const struct audit_runs *runs, struct scorecard *card)
{
    const struct shot *chosen[RUN_COUNT];
    for (enum run_id run = 0; run < RUN_COUNT; run++)
        chosen[run] = audit_capture_brightest_hdr(&runs->of[run].capture);
    const struct shot *usual = chosen[RUN_HDR1000];
    const bool takes_hdr10 = is_in(chosen[RUN_HDR10], SPACE_HDR10);
    const bool takes_scrgb = is_in(chosen[RUN_SCRGB], SPACE_SCRGB);
    const enum grade grade = usual ? GRADE_PASSED : GRADE_UNKNOWN;
    if (!usual)
        scorecard_answer(card, QUESTION_HDR, grade, "%s%s", runs->why_fewer,
                         runs->of[RUN_HDR1000].capture.shot_count > 0
                             ? "; if it needs a flag, see --hdr-arg"
                             : "");
    else if (!runs->of[RUN_SCRGB].was_made)
        scorecard_answer(card, QUESTION_HDR, grade, "%s", usual->space);
    else
        scorecard_answer(card, QUESTION_HDR, grade, "%s; alone, it takes %s", usual->space,
                         takes_hdr10 && takes_scrgb ? "HDR10 and scRGB"
                         : takes_hdr10              ? "HDR10 but not scRGB"
                         : takes_scrgb              ? "scRGB but not HDR10"
                                                    : "neither HDR10 nor scRGB");
    scorecard_answer(card, QUESTION_METADATA, grade, "%s",
                     !usual                           ? runs->why_fewer
                     : usual->claims.content_peak > 0 ? "valid, and it covers the measured light"
                                                      : "no rule is broken");
}

bool conduct_judge(const struct audit_runs *runs, struct scorecard *card, struct error *error)
{
    struct inquiry inquiry = {runs, card, RUN_SDR};
    judge_peak(runs, card);
    for (; inquiry.run < RUN_COUNT && runs->of[inquiry.run].was_made; inquiry.run++) {
        if (!judge_run(&inquiry, error))
            return false;
        if (inquiry.run == RUN_CHANGES)
            judge_changes(&inquiry);
    }
    if (runs->why_fewer)
        scorecard_answer(card, QUESTION_CHANGES, GRADE_UNKNOWN, "%s", runs->why_fewer);
    scorecard_answer(card, QUESTION_RUNS, GRADE_PASSED, "in all %u runs", (unsigned)inquiry.run);
    judge_choice(runs, card);
    return !card->failed || error_no_memory(error);
}
