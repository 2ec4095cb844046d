#include "tools/check/runs.h"

static void finish_evidence(struct evidence *evidence)
{
    buffer_finish(&evidence->message);
    buffer_finish(&evidence->cause);
}

void runs_finish(struct runs *runs)
{
    for (enum rule_id rule = 0; rule < RULE_COUNT; rule++) {
        finish_evidence(&runs->of_frames[rule].worst);
        finish_evidence(&runs->of_calls[rule].worst);
    }
    finish_evidence(&runs->evidence);
}

struct evidence *runs_new_evidence(struct runs *runs)
{
    struct evidence *evidence = &runs->evidence;
    runs->failed |= evidence->message.failed || evidence->cause.failed;
    buffer_clear(&evidence->message);
    buffer_clear(&evidence->cause);
    evidence->fix = NULL;
    evidence->weight = 0;
    return evidence;
}

static void report(struct runs *runs, enum rule_id rule, const struct run *run,
                   struct evidence *evidence)
{
    const struct finding finding = {
        .rule = &rules[rule],
        .severity = rules[rule].severity,
        .surface = runs->surface,
        .first_frame = run->first,
        .last_frame = run->last,
        .frames = run->frames,
        .message = buffer_text(&evidence->message),
        .cause = evidence->cause.size > 0 ? buffer_text(&evidence->cause) : rules[rule].cause,
        .fix = evidence->fix ? evidence->fix : rules[rule].fix,
    };
    runs->failed |= evidence->message.failed || evidence->cause.failed;
    runs->callback(runs->user, &finding);
}

static void close_run(struct runs *runs, enum rule_id rule, struct run *run)
{
    if (run->open)
        report(runs, rule, run, &run->worst);
    run->open = false;
}

static void extend_run(struct runs *runs, struct run *run, uint64_t frame)
{
    if (!run->open || runs->evidence.weight > run->worst.weight) {
        const struct evidence spare = run->worst;
        run->worst = runs->evidence;
        runs->evidence = spare;
    }
    if (!run->open)
        *run = (struct run){.open = true, .first = frame, .worst = run->worst};
    run->last = frame;
}

void runs_judge_frame(struct runs *runs, const struct judged_frame *frame)
{
    for (enum rule_id id = 0; id < RULE_COUNT; id++) {
        const struct rule *rule = &rules[id];
        struct run *run = &runs->of_frames[id];
        if (!rule->judge || (rule->input == INPUT_PIXELS && !frame->measured))
            continue;
        if (frame->number < run->last)
            close_run(runs, id, run);
        if ((rule->input != INPUT_METADATA || frame->metadata) &&
            rule->judge(frame, runs_new_evidence(runs))) {
            extend_run(runs, run, frame->number);
            run->frames++;
        } else {
            close_run(runs, id, run);
        }
    }
}

void runs_add_call(struct runs *runs, enum rule_id rule, uint64_t frame)
{
    struct run *run = &runs->of_calls[rule];
    if (frame < run->last || frame > run->last + 1)
        close_run(runs, rule, run);
    extend_run(runs, run, frame);
}

void runs_report(struct runs *runs, enum rule_id rule, uint64_t first, uint64_t last,
                 uint64_t frames)
{
    report(runs, rule, &(struct run){.first = first, .last = last, .frames = frames},
           &runs->evidence);
}

void runs_end_surface(struct runs *runs)
{
    for (enum rule_id rule = 0; rule < RULE_COUNT; rule++) {
        close_run(runs, rule, &runs->of_calls[rule]);
        close_run(runs, rule, &runs->of_frames[rule]);
    }
}
