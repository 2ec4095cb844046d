#include "tools/audit/pair/opinions.h"

#include <stdlib.h>

#define SAME_SCENE_LIKENESS 0.8

bool opinion_give(struct opinion *opinion, enum answer answer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    opinion->answer = answer;
    text_vformat(opinion->seen, sizeof opinion->seen, format, arguments);
    va_end(arguments);
    return true;
}

static bool withhold(struct opinions *opinions, const char *reason)
{
    for (enum aspect aspect = 0; aspect < ASPECT_COUNT; aspect++)
        if (opinions->of[aspect].answer <= ANSWER_PASSED)
            opinion_give(&opinions->of[aspect], ANSWER_UNKNOWN, "%s", reason);
    return true;
}

/* These two faults show without an oracle, but nothing passes so. */
static bool judge_alone(struct case_file *file, struct opinions *opinions, const char *reason)
{
    struct opinion *of = opinions->of;
    if (!aspect_steps(file, &of[ASPECT_STEPS]) || !aspect_overlay(file, &of[ASPECT_OVERLAY]))
        return false;
    return withhold(opinions, reason);
}

static bool judge_all(struct case_file *file, struct opinions *opinions)
{
    struct opinion *of = opinions->of;
    const double likeness = pair_likeness(file->pair);
    if (likeness < SAME_SCENE_LIKENESS)
        return judge_alone(file, opinions,
                           likeness < 0 ? "the SDR picture has too little range: it is one shade"
                                        : "the SDR and HDR runs do not show the same scene");
    aspect_find_black(file);
    if (!aspect_transfer(file, &of[ASPECT_TRANSFER]))
        return false;
    /* A wrong transfer function bends colours, black and highlights too, and is their one cause. */
    if (of[ASPECT_TRANSFER].answer == ANSWER_FAILED)
        return withhold(opinions, "the transfer function must be right first");
    if (!aspect_steps(file, &of[ASPECT_STEPS]) || !aspect_overlay(file, &of[ASPECT_OVERLAY]))
        return false;
    if (file->has_curve)
        return aspect_gamut(file, &of[ASPECT_GAMUT]) && aspect_black(file, &of[ASPECT_BLACK]) &&
               aspect_highlights(file, &of[ASPECT_HIGHLIGHTS]);
    of[ASPECT_GAMUT] = of[ASPECT_BLACK] = of[ASPECT_HIGHLIGHTS] = of[ASPECT_TRANSFER];
    return true;
}

bool opinions_form(struct pair *pair, struct claims claims, struct opinions *opinions)
{
    struct case_file file = {
        .pair = pair, .claims = claims, .scratch = calloc(pair->cell_count, sizeof(float))};
    *opinions = (struct opinions){0};
    const bool ok = file.scratch && judge_all(&file, opinions);
    free(file.scratch);
    return ok;
}
