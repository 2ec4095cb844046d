/* Plants every fault in every scene under every look, and counts what the picture rules name.
 *
 *   audit_proof quick        a part of it, in which nothing may be missed
 *   audit_proof [IMAGE...]   all of it as a table, in the painted scenes or in these pictures
 *   audit_proof paint N      scene N for test_scenes.py: red, green, blue and is_interface as
 * floats
 *
 * AUDIT_PROOF_ONLY is a regular expression that chooses pairs by "FAULT; SCENE; LOOK".
 * It fails on any false alarm, and on any fault that is given a wrong name. Each pair that does not
 * get its right answer is a line on standard error. */
#include <regex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/text.h"
#include "tests/tools/audit/program.h"
#include "tools/audit/pair/opinions.h"

static const struct look looks[] = {
    {"clipped", TONE_CLIP, 203},
    {"ACES (Narkowicz), dither", TONE_ACES_NARKOWICZ, 250, .dither = true},
    {"Reinhard, 100 nits", TONE_REINHARD, 100},
    {"Hable, P3 scene", TONE_HABLE, 203, .wide_scene = true},
    {"ACES (Hill)", TONE_ACES_HILL, 203},
    {"sigmoid, filmic HDR", TONE_SIGMOID, 300, .filmic_hdr = true},
    {"gamma 2.2, 400 nits", TONE_CLIP, 400, .gamma_22 = true},
    {"Reinhard by luminance, widened", TONE_REINHARD_LUMINANCE, 203, .widened = true},
    {"80 nits, more saturated, dither", TONE_CLIP, 80, .saturation = 0.2F, .dither = true},
    {"ACES (Hill), P3 scene, filmic HDR", TONE_ACES_HILL, 150, .filmic_hdr = true,
     .wide_scene = true},
    {"PBR Neutral", TONE_NEUTRAL, 203},
    {"Uchimura, gamma 2.2", TONE_UCHIMURA, 160, .gamma_22 = true},
    {"Lottes", TONE_LOTTES, 203},
    {"Hejl, brighter interface", TONE_HEJL, 203, .interface_gain = 0.5F},
    {"exponential, a frame late", TONE_EXPONENTIAL, 203, .lag = 2},
    {"player, unlimited sun", TONE_PLAYER, 203, .gamma_22 = true, .unlimited = true},
    {"Hable, graded SDR", TONE_HABLE, 203, .graded = true},
    {"Reinhard, more saturated SDR, grain", TONE_REINHARD, 250, .sdr_saturation = 0.3F,
     .grain = 0.08F},
};

static const struct {
    const char *name;
    enum aspect aspect; /* that should name it */
} flaws[FLAW_COUNT] = {
    [FLAW_NONE] = {"Right, HDR10", ASPECT_COUNT},
    [FLAW_NONE_SCRGB] = {"Right, scRGB", ASPECT_COUNT},
    [FLAW_SRGB_AS_PQ] = {"sRGB codes as PQ", ASPECT_TRANSFER},
    [FLAW_LINEAR_AS_PQ] = {"Linear values as PQ", ASPECT_TRANSFER},
    [FLAW_PQ_TWICE] = {"PQ twice", ASPECT_TRANSFER},
    [FLAW_GAMMA_IN_SCRGB] = {"Gamma in scRGB", ASPECT_TRANSFER},
    [FLAW_UNCONVERTED] = {"BT.709 unconverted", ASPECT_GAMUT},
    [FLAW_CONVERTED_TWICE] = {"Converted twice", ASPECT_GAMUT},
    [FLAW_CLAMPED] = {"Clamped at white", ASPECT_HIGHLIGHTS},
    [FLAW_LIMITED_RANGE] = {"Limited range", ASPECT_BLACK},
    [FLAW_LIFTED] = {"Black lifted by 0.8% of white", ASPECT_BLACK},
    [FLAW_PQ_8_BIT] = {"8-bit PQ buffer", ASPECT_STEPS},
    [FLAW_SRGB_8_BIT] = {"8-bit sRGB buffer", ASPECT_STEPS},
    [FLAW_OVERLAY] = {"Overlay at 1.0", ASPECT_OVERLAY},
};

static struct count {
    unsigned pairs;
    unsigned named;   /* by its own rule; for a right pair, passed by transfer and gamut */
    unsigned unknown; /* could not tell */
    unsigned alarms;  /* any other rule fired */
} counts[FLAW_COUNT];

static struct opinions judge(const struct decoded_image *sdr, const struct decoded_image *hdr)
{
    const struct claims claims = {0.005F, 1000, 0.005F, 1000};
    struct pair pair;
    struct opinions opinions;
    if (!pair_init(&pair, sdr, hdr) || !opinions_form(&pair, claims, &opinions))
        abort();
    pair_finish(&pair);
    return opinions;
}

static bool is_chosen(const char *name)
{
    const char *only = getenv("AUDIT_PROOF_ONLY");
    regex_t pattern;
    if (!only)
        return true;
    if (regcomp(&pattern, only, REG_EXTENDED | REG_NOSUB) != 0) {
        fputs("AUDIT_PROOF_ONLY is no regular expression\n", stderr);
        exit(2);
    }
    const bool matches = regexec(&pattern, name, 0, NULL, 0) == 0;
    regfree(&pattern);
    return matches;
}

static void try_flaw(const struct scene *scene, const struct look *look,
                     const struct decoded_image *sdr, enum flaw flaw)
{
    char name[256];
    text_format(name, sizeof name, "%s; %s; %s", flaws[flaw].name, scene->name, look->name);
    if (!is_chosen(name))
        return;
    struct decoded_image hdr = program_draw_hdr(scene, look, flaw);
    const struct opinions opinions = judge(sdr, &hdr);
    const enum aspect due = flaws[flaw].aspect;
    const bool is_right = due == ASPECT_COUNT;
    const struct opinion *own = &opinions.of[is_right ? ASPECT_GAMUT : due];
    const bool named = is_right ? own->answer == ANSWER_PASSED : own->answer > ANSWER_PASSED;
    bool alarm = false;
    for (enum aspect aspect = 0; aspect < ASPECT_COUNT; aspect++) {
        if (aspect == due || opinions.of[aspect].answer <= ANSWER_PASSED)
            continue;
        alarm = true;
        fprintf(stderr, "FALSE ALARM %s: %s\n", name, opinions.of[aspect].seen);
    }
    if (!named)
        fprintf(stderr, "%s %s: %s\n", own->answer == ANSWER_UNKNOWN ? "unknown" : "MISSED", name,
                own->seen);
    counts[flaw].pairs++;
    counts[flaw].named += named;
    counts[flaw].unknown += own->answer == ANSWER_UNKNOWN;
    counts[flaw].alarms += alarm;
    image_finish(&hdr);
}

/* Tries the flaws before `end`. */
static void try_look(const struct scene *scene, const struct look *look, enum flaw end)
{
    struct decoded_image sdr = program_draw_sdr(scene, look);
    for (enum flaw flaw = 0; flaw < end; flaw++)
        try_flaw(scene, look, &sdr, flaw);
    image_finish(&sdr);
}

static void try_scene(struct scene scene)
{
    for (size_t i = 0; i < COUNT_OF(looks); i++)
        try_look(&scene, &looks[i], FLAW_COUNT);
    free(scene.spots);
}

/* Every fault in five scenes, the last with a filmic curve, and each scene in another right look.
 */
static void try_some(void)
{
    for (size_t i = 0; i < 5; i++) {
        const struct scene scene = scene_paint(i, 0);
        try_look(&scene, &looks[i < 4 ? 0 : 4], FLAW_COUNT);
        try_look(&scene, &looks[i < 4 ? 1 + i : 8], FLAW_NONE + 1);
        free(scene.spots);
    }
    /* Lights that leap, an interface over a tone-mapped view, an offset, a shift, and dither. */
    static const struct {
        size_t scene, look;
        enum flaw flaw;
    } hard[] = {
        {1, 15, FLAW_NONE},        {4, 15, FLAW_PQ_TWICE},        {2, 1, FLAW_UNCONVERTED},
        {0, 10, FLAW_UNCONVERTED}, {1, 14, FLAW_CONVERTED_TWICE}, {1, 10, FLAW_LIMITED_RANGE},
        {1, 1, FLAW_SRGB_8_BIT},   {1, 2, FLAW_GAMMA_IN_SCRGB}};
    for (size_t i = 0; i < COUNT_OF(hard); i++) {
        const struct scene scene = scene_paint(hard[i].scene, 0);
        struct decoded_image sdr = program_draw_sdr(&scene, &looks[hard[i].look]);
        try_flaw(&scene, &looks[hard[i].look], &sdr, hard[i].flaw);
        image_finish(&sdr);
        free(scene.spots);
    }
}

/* Another scene, and a picture of one shade, must get neither a pass nor a failure. */
static bool withholds_judgement(void)
{
    struct scene scenes[] = {scene_paint(3, 0), scene_paint(3, 0.4F)};
    struct decoded_image sdr = program_draw_sdr(&scenes[0], &looks[0]);
    struct decoded_image hdr = program_draw_hdr(&scenes[1], &looks[0], FLAW_NONE);
    const struct opinions moved = judge(&sdr, &hdr);
    const size_t size = (size_t)6 * sdr.extent.width * sdr.extent.height;
    memset(sdr.samples, 0x60, size);
    memset(hdr.samples, 0x60, size);
    const struct opinions flat = judge(&sdr, &hdr);
    bool ok = strstr(moved.of[ASPECT_TRANSFER].seen, "same scene") &&
              strstr(flat.of[ASPECT_TRANSFER].seen, "too little range");
    for (enum aspect aspect = 0; aspect < ASPECT_COUNT; aspect++)
        ok = ok && moved.of[aspect].answer == ANSWER_UNKNOWN &&
             flat.of[aspect].answer == ANSWER_UNKNOWN;
    if (!ok)
        fputs("judged what cannot be judged\n", stderr);
    image_finish(&sdr);
    image_finish(&hdr);
    free(scenes[0].spots);
    free(scenes[1].spots);
    return ok;
}

static int print_scene(size_t index)
{
    const struct scene scene = scene_paint(index % SCENE_COUNT, 0);
    for (size_t i = 0; i < (size_t)scene.extent.width * scene.extent.height; i++) {
        const struct spot spot = scene.spots[i];
        const float values[] = {spot.light.r, spot.light.g, spot.light.b, spot.is_interface};
        fwrite(values, sizeof values, 1, stdout);
    }
    free(scene.spots);
    return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

int main(int argc, char **argv)
{
    if (argc == 3 && strcmp(argv[1], "paint") == 0)
        return print_scene(strtoul(argv[2], NULL, 10));
    const bool quick = argc == 2 && strcmp(argv[1], "quick") == 0;
    if (quick)
        try_some();
    for (size_t i = 0; argc == 1 && i < SCENE_COUNT; i++)
        try_scene(scene_paint(i, 0));
    for (int i = 1; !quick && i < argc; i++)
        try_scene(scene_load(argv[i]));

    bool ok = withholds_judgement();
    puts("| HDR path | Pairs | Right answer | Could not tell | Missed | False alarms |\n"
         "|---|---|---|---|---|---|");
    for (enum flaw flaw = 0; flaw < FLAW_COUNT; flaw++) {
        const struct count *count = &counts[flaw];
        printf("| %s | %u | %u | %u | %u | %u |\n", flaws[flaw].name, count->pairs, count->named,
               count->unknown, count->pairs - count->named - count->unknown, count->alarms);
        ok = ok && count->alarms == 0 && (!quick || count->named == count->pairs);
    }
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
