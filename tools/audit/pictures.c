#include "tools/audit/pictures.h"

enum { MOMENTS_A_RUN = 3 };

static const struct {
    enum rule_id rule;
    enum severity if_suspect;
} aspects[ASPECT_COUNT] = {
    [ASPECT_TRANSFER] = {RULE_TRANSFER_MISMATCH, SEVERITY_WARNING},
    [ASPECT_GAMUT] = {RULE_GAMUT_MISMATCH, SEVERITY_WARNING},
    [ASPECT_BLACK] = {RULE_RAISED_BLACK, SEVERITY_WARNING},
    [ASPECT_HIGHLIGHTS] = {RULE_CLAMPED_AT_WHITE, SEVERITY_WARNING},
    [ASPECT_STEPS] = {RULE_EIGHT_BIT_STEPS, SEVERITY_NOTE},
    [ASPECT_OVERLAY] = {RULE_PIXELS_AT_LIMIT, SEVERITY_WARNING},
};

/* What some moments say of one aspect. */
struct poll {
    uint32_t passes, faults;
    struct opinion worst;
    const struct shot *shot; /* of that opinion */
    struct opinion pass;
};

enum aspect pictures_aspect_of(enum rule_id rule)
{
    enum aspect aspect = 0;
    while (aspect < ASPECT_COUNT && aspects[aspect].rule != rule)
        aspect++;
    return aspect;
}

bool judged_pair_init(struct judged_pair *judged, const struct audit_runs *runs,
                      const struct shot *shot, struct error *error)
{
    const struct shot *oracle = audit_capture_at(&runs->of[RUN_SDR].capture, shot->moment);
    *judged = (struct judged_pair){0};
    if (!image_read(oracle->path, &judged->sdr, error) ||
        !image_read(shot->path, &judged->hdr, error))
        return false;
    if (!extent_equal(judged->sdr.extent, judged->hdr.extent))
        return error_set(error, "%s is not of the size that its journal gives", shot->path);
    return (pair_init(&judged->pair, &judged->sdr, &judged->hdr) &&
            opinions_form(&judged->pair, shot->claims, &judged->opinions)) ||
           error_no_memory(error);
}

void judged_pair_finish(struct judged_pair *judged)
{
    pair_finish(&judged->pair);
    image_finish(&judged->sdr);
    image_finish(&judged->hdr);
}

/* NULL if the SDR run has a picture to judge this one by. */
static const char *why_unpaired(const struct audit_runs *runs, const struct shot *shot)
{
    const struct audit_capture *sdr = &runs->of[RUN_SDR].capture;
    const struct shot *oracle = audit_capture_at(sdr, shot->moment);
    if (!oracle)
        return sdr->shot_count > 0 ? "the SDR run has none of the HDR run's frames"
                                   : "the SDR run drew nothing; see --sdr-arg and --hdr-arg";
    if (oracle->is_hdr)
        return "it chose HDR on the SDR display too; see --sdr-arg and --hdr-arg";
    return extent_equal(oracle->extent, shot->extent) ? NULL
                                                      : "the SDR and HDR runs differ in size";
}

static bool vote(const struct audit_runs *runs, const struct shot *shot,
                 struct poll polls[ASPECT_COUNT], struct error *error)
{
    struct judged_pair judged;
    const bool ok = judged_pair_init(&judged, runs, shot, error);
    for (enum aspect aspect = 0; ok && aspect < ASPECT_COUNT; aspect++) {
        const struct opinion *opinion = &judged.opinions.of[aspect];
        struct poll *poll = &polls[aspect];
        poll->passes += opinion->answer == ANSWER_PASSED;
        poll->faults += opinion->answer > ANSWER_PASSED;
        if (opinion->answer == ANSWER_PASSED)
            poll->pass = *opinion;
        if (opinion->answer >= poll->worst.answer) {
            poll->worst = *opinion;
            poll->shot = shot;
        }
    }
    judged_pair_finish(&judged);
    return ok;
}

/* A fault of the HDR path is in every frame, so one odd frame is outvoted. An overlay comes and
 * goes. */
static const struct opinion *conclude(const struct poll *poll, enum aspect aspect)
{
    return poll->passes > poll->faults && aspect != ASPECT_OVERLAY ? &poll->pass : &poll->worst;
}

static void report(const struct audit_runs *runs, enum run_id run, enum aspect aspect,
                   const struct poll *poll, struct scorecard *card)
{
    const struct opinion *opinion = conclude(poll, aspect);
    if (opinion->answer <= ANSWER_PASSED)
        return;
    struct finding finding = scorecard_finding(
        aspects[aspect].rule,
        opinion->answer == ANSWER_FAILED ? SEVERITY_ERROR : aspects[aspect].if_suspect, poll->shot,
        opinion->seen);
    finding.cause = opinion->cause ? opinion->cause : finding.cause;
    finding.fix = opinion->fix ? opinion->fix : finding.fix;
    scorecard_add(card, runs, run, &finding, poll->shot);
}

/* Each HDR colour space is a path of its own in the application. The first run that takes it
 * answers for it, and later ones can only add faults. */
static bool takes_new_path(const struct audit_runs *runs, enum run_id run, const char *space)
{
    for (enum run_id before = RUN_HDR1000; before < run; before++) {
        const struct shot *shot = audit_capture_main_shot(&runs->of[before].capture);
        if (shot && shot->space == space)
            return false;
    }
    return true;
}

/* Those of its largest window, in the colour space that it came to. */
static bool is_candidate(const struct shot *shot, const struct shot *main_shot)
{
    return shot->space == main_shot->space && extent_equal(shot->extent, main_shot->extent);
}

static bool judge_run(const struct audit_runs *runs, enum run_id run, struct scorecard *card,
                      struct error *error)
{
    const struct audit_capture *capture = &runs->of[run].capture;
    const struct shot *main_shot = audit_capture_main_shot(capture);
    if (!main_shot)
        return true;
    const bool answers = takes_new_path(runs, run, main_shot->space);
    size_t count = 0;
    for (size_t i = 0; i < capture->shot_count; i++)
        count +=
            is_candidate(&capture->shots[i], main_shot) && !why_unpaired(runs, &capture->shots[i]);
    struct poll polls[ASPECT_COUNT] = {{0}};
    for (size_t i = 0, seen = 0; i < capture->shot_count && seen < count; i++) {
        const struct shot *shot = &capture->shots[i];
        if (!is_candidate(shot, main_shot) || why_unpaired(runs, shot))
            continue;
        seen++;
        if (seen * MOMENTS_A_RUN / count == (seen - 1) * MOMENTS_A_RUN / count)
            continue;
        if (!vote(runs, shot, polls, error))
            return false;
        card->example[run] = answers ? shot : NULL;
    }
    for (enum aspect aspect = 0; aspect < ASPECT_COUNT; aspect++) {
        if (count == 0)
            opinion_give(&polls[aspect].worst, ANSWER_UNKNOWN, "%s", why_unpaired(runs, main_shot));
        const struct opinion *opinion = conclude(&polls[aspect], aspect);
        if (answers)
            scorecard_answer(card, scorecard_question_of(aspects[aspect].rule),
                             opinion->answer == ANSWER_PASSED ? GRADE_PASSED : GRADE_UNKNOWN,
                             "%s%s%s", run > RUN_HDR1000 ? main_shot->space : "",
                             run > RUN_HDR1000 ? ": " : "", opinion->seen);
        report(runs, run, aspect, &polls[aspect], card);
    }
    return true;
}

/* The last frame before each next change must be encoded for the swapchain that it then has. */
static bool judge_changes(const struct audit_runs *runs, struct scorecard *card,
                          struct error *error)
{
    for (enum change next = CHANGE_HDR_ON; next <= CHANGE_SIZE; next++) {
        const struct shot *shot =
            audit_capture_at(&runs->of[RUN_CHANGES].capture, audit_runs_before(runs, next) - 1);
        struct poll polls[ASPECT_COUNT] = {{0}};
        if (!shot || why_unpaired(runs, shot))
            continue;
        if (!vote(runs, shot, polls, error))
            return false;
        for (enum aspect aspect = ASPECT_TRANSFER; aspect <= ASPECT_GAMUT; aspect++) {
            struct opinion *opinion = &polls[aspect].worst;
            const struct opinion plain = *opinion;
            opinion_give(opinion, plain.answer, "after %s, %s", change_names[next - 1], plain.seen);
            report(runs, RUN_CHANGES, aspect, &polls[aspect], card);
        }
    }
    return true;
}

bool pictures_judge(const struct audit_runs *runs, struct scorecard *card, struct error *error)
{
    for (enum run_id run = RUN_HDR1000; run < RUN_CHANGES; run++)
        if (!judge_run(runs, run, card, error))
            return false;
    for (enum aspect aspect = 0; aspect < ASPECT_COUNT; aspect++)
        if (!audit_capture_main_shot(&runs->of[RUN_HDR1000].capture))
            scorecard_answer(card, scorecard_question_of(aspects[aspect].rule), GRADE_UNKNOWN, "%s",
                             runs->why_fewer);
    return judge_changes(runs, card, error);
}
