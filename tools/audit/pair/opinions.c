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

static bool withhold(struct opinions *opinions, enum aspect first, const char *reason)
{
    for (enum aspect aspect = first; aspect < ASPECT_COUNT; aspect++)
        opinion_give(&opinions->of[aspect], ANSWER_UNKNOWN, "%s", reason);
    return true;
}

static bool judge_all(struct case_file *file, struct opinions *opinions)
{
    struct opinion *of = opinions->of;
    const double likeness = pair_likeness(file->pair);
    if (likeness < SAME_SCENE_LIKENESS)
        return withhold(opinions, ASPECT_TRANSFER,
                        likeness < 0 ? "the picture has too little range: it is one shade"
                                     : "the SDR and HDR runs do not show the same scene") &&
               (likeness >= 0 || aspect_overlay(file, &of[ASPECT_OVERLAY]));
    aspect_find_black(file);
    if (!aspect_transfer(file, &of[ASPECT_TRANSFER]))
        return false;
    /* A wrong transfer function bends colours, black and highlights too, and is their one cause. */
    if (of[ASPECT_TRANSFER].answer == ANSWER_FAILED)
        return withhold(opinions, ASPECT_GAMUT, "the transfer function must be right first");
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
    opinions->has_curve = file.has_curve;
    opinions->curve = file.curve;
    free(file.scratch);
    return ok;
}
