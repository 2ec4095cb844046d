/* Undoes each likely wrong matrix, and keeps the one after which the colours best match SDR's in
 * CIE u'v'. Tone mappers and grades change saturation alike for all hues, so each candidate may do
 * that freely; a wrong matrix stretches red against green far more than yellow against blue. */
#include <math.h>
#include <stdlib.h>

#include "tools/audit/pair/aspect.h"

/* SDR colours are pooled in a cube of this side, so that a large flat area counts once. */
enum { CUBE_SIDE = 12, SWATCH_LIMIT = 400, LEAST_CELLS = 3, INVERSE_STEPS = 64, HUE_COUNT = 12 };
/* In u'v', where 0.004 is about the least that people see. */
#define LEAST_CHROMA 0.012F
#define EDGE_CHROMA 0.02F
#define VISIBLE_ERROR 0.004F
#define NOISE_ERROR 0.0007F
#define EXACT_ERROR 0.002F
#define CLEAR_LEAD 1.35F
#define LARGEST_ERROR 0.04F
/* The error that a change of saturation by a factor of e counts as. */
#define SATURATION_ERROR 0.008F

struct swatch {
    struct rgb sdr, hdr;
    float count;
    float weight; /* all of them sum to 1 */
};

struct uv {
    float u, v;
};

/* The application made colours for `made`, and they were taken for `taken`. */
static const struct candidate {
    const struct primaries *made, *taken;
    const char *name; /* NULL for what is no fault */
    const char *cause;
} candidates[] = {
    {&color_bt2020, &color_bt2020, NULL, NULL},
    {&color_bt709, &color_p3, NULL, NULL}, /* a common way to widen colours on purpose */
    {&color_bt709, &color_bt2020, "oversaturated",
     "BT.709 colours are sent as BT.2020, with no conversion; or scRGB's are converted from "
     "BT.2020 once more."},
    {&color_bt2020, &color_bt709, "undersaturated",
     "Colours are converted from BT.709 to BT.2020 once too often: twice for HDR10, or once for "
     "scRGB, whose primaries are BT.709's."},
};

/* How a tone mapper takes HDR colours to SDR. */
enum mapper {
    MAPPER_LUMINANCE,
    MAPPER_BT709_CHANNELS,
    MAPPER_BT2020_CHANNELS,
    MAPPER_OFFSET, /* takes the same from each channel, as Khronos PBR Neutral does */
    MAPPER_COUNT,
};

struct trial {
    const struct case_file *file;
    struct swatch *swatches;
    size_t count;
    float neutral_white; /* the paper white in nits, if MAPPER_OFFSET made the SDR picture */
    float nits[INVERSE_STEPS + 1]; /* the tone curve, at even steps of the root of SDR light */
};

static struct uv uv_of(struct rgb bt709)
{
    const float x = rgb_dot(bt709, (struct rgb){0.4124F, 0.3576F, 0.1805F});
    const float y = rgb_luminance_709(bt709);
    const float z = rgb_dot(bt709, (struct rgb){0.0193F, 0.1192F, 0.9505F});
    const float sum = fmaxf(x + 15 * y + 3 * z, 1e-12F);
    return (struct uv){4 * x / sum, 9 * y / sum};
}

static float uv_distance(struct rgb a, struct rgb b)
{
    const struct uv first = uv_of(a);
    const struct uv second = uv_of(b);
    const float u = first.u - second.u;
    const float v = first.v - second.v;
    return sqrtf(u * u + v * v);
}

static size_t cube_step(float light)
{
    return (size_t)(sqrtf(light > 0 ? light : 0) * CUBE_SIDE);
}

/* Beside an edge, a shift of a pixel between the pictures would set one thing against another. */
static bool is_amid_its_colour(const struct pair *pair, const struct cell *cell)
{
    const ptrdiff_t width = pair->grid.width;
    const ptrdiff_t strides[] = {1, -1, width, -width};
    for (size_t i = 0; i < COUNT_OF(strides); i++) {
        const ptrdiff_t at = cell - pair->cells + strides[i];
        if (at >= 0 && at < (ptrdiff_t)pair->cell_count &&
            uv_distance(cell->sdr, pair->cells[at].sdr) > EDGE_CHROMA)
            return false;
    }
    return true;
}

static void gather(struct trial *trial)
{
    const struct pair *pair = trial->file->pair;
    struct swatch *cube = trial->swatches;
    const float black = trial->file->has_black ? trial->file->black : 0;
    for (const struct cell *cell = pair->cells; cell < pair->cells + pair->cell_count; cell++) {
        const struct rgb sdr = cell->sdr;
        if (!cell->even || rgb_max(sdr) >= PAIR_SDR_CLIPPED || rgb_max(sdr) < 0.01F ||
            !is_amid_its_colour(pair, cell))
            continue;
        struct swatch *swatch =
            &cube[(cube_step(sdr.r) * CUBE_SIDE + cube_step(sdr.g)) * CUBE_SIDE + cube_step(sdr.b)];
        const struct rgb hdr = rgb_add(cell->hdr, (struct rgb){-black, -black, -black});
        *swatch = (struct swatch){rgb_add(swatch->sdr, sdr), rgb_add(swatch->hdr, hdr),
                                  swatch->count + 1};
    }
    for (size_t i = 0; i < (size_t)CUBE_SIDE * CUBE_SIDE * CUBE_SIDE; i++) {
        const struct swatch sum = cube[i];
        if (sum.count >= LEAST_CELLS && uv_distance(sum.sdr, (struct rgb){1, 1, 1}) > LEAST_CHROMA)
            cube[trial->count++] = (struct swatch){rgb_scale(sum.sdr, 1 / sum.count),
                                                   rgb_scale(sum.hdr, 1 / sum.count), sum.count};
    }
    if (trial->count <= SWATCH_LIMIT)
        return;
    for (size_t i = 0; i < SWATCH_LIMIT; i++)
        cube[i] = cube[i * trial->count / SWATCH_LIMIT];
    trial->count = SWATCH_LIMIT;
}

static size_t hue_of(struct rgb bt709)
{
    const struct uv color = uv_of(bt709);
    const struct uv white = uv_of((struct rgb){1, 1, 1});
    const float turns = atan2f(color.v - white.v, color.u - white.u) / (2 * (float)M_PI);
    return (size_t)((turns + 1) * HUE_COUNT) % HUE_COUNT;
}

/* It takes several hues to tell a matrix, so the many shades of a sky count for less each. */
static void weigh(struct trial *trial)
{
    float counts[HUE_COUNT] = {0};
    float total = 0;
    for (size_t i = 0; i < trial->count; i++)
        counts[hue_of(trial->swatches[i].sdr)]++;
    for (size_t hue = 0; hue < HUE_COUNT; hue++)
        total += counts[hue] / (counts[hue] + 1);
    for (struct swatch *swatch = trial->swatches; swatch < trial->swatches + trial->count; swatch++)
        swatch->weight = 1 / ((counts[hue_of(swatch->sdr)] + 1) * total);
}

static float to_sdr(const struct trial *trial, float nits)
{
    size_t step = 0;
    for (size_t stride = INVERSE_STEPS / 2; stride > 0; stride /= 2)
        step += trial->nits[step + stride] <= nits ? stride : 0;
    const float part = (nits - trial->nits[step]) / (trial->nits[step + 1] - trial->nits[step]);
    const float root = ((float)step + fminf(fmaxf(part, 0), 1)) / INVERSE_STEPS;
    return root * root;
}

static struct rgb map(const struct trial *trial, enum mapper mapper, struct rgb bt709)
{
    const struct pair *pair = trial->file->pair;
    if (mapper == MAPPER_LUMINANCE)
        return bt709;
    if (mapper == MAPPER_OFFSET) {
        const struct rgb light = rgb_scale(bt709, 1 / trial->neutral_white);
        const float least = fminf(fmaxf(rgb_min(light), 0), 0.08F);
        const float offset = 6.25F * least * least - least;
        return rgb_add(light, (struct rgb){offset, offset, offset});
    }
    const bool is_wide = mapper == MAPPER_BT2020_CHANNELS;
    const struct rgb in = is_wide ? rgb_apply(&pair->to_bt2020, bt709) : bt709;
    const struct rgb out = {to_sdr(trial, in.r), to_sdr(trial, in.g), to_sdr(trial, in.b)};
    return is_wide ? rgb_apply(&pair->to_bt709, out) : out;
}

/* SDR cuts off what is wider than it, so colours that really are wider cost nothing. */
static struct rgb saturate_and_clip(struct rgb color, float saturation)
{
    const float grey = rgb_luminance_709(color) * (1 - saturation);
    return (struct rgb){fmaxf(grey + saturation * color.r, 0),
                        fmaxf(grey + saturation * color.g, 0),
                        fmaxf(grey + saturation * color.b, 0)};
}

static struct rgb undo(const struct pair *pair, const struct rgb_matrix *matrix, struct rgb hdr)
{
    return rgb_apply(matrix, rgb_apply(&pair->to_bt709, hdr));
}

static float least_error(const struct trial *trial, const struct candidate *candidate)
{
    const struct rgb_matrix matrix = rgb_matrix_between(candidate->made, candidate->taken);
    struct rgb mapped[SWATCH_LIMIT];
    float least = INFINITY;
    float unmapped[SWATCH_LIMIT]; /* an interface is drawn after the tone mapper and the grade */
    for (size_t i = 0; i < trial->count; i++) {
        const struct swatch *swatch = &trial->swatches[i];
        const struct rgb meant = undo(trial->file->pair, &matrix, swatch->hdr);
        const float error = uv_distance(saturate_and_clip(meant, 1), swatch->sdr);
        unmapped[i] = error < EXACT_ERROR ? error : LARGEST_ERROR;
    }
    for (enum mapper mapper = 0; mapper < MAPPER_COUNT; mapper++) {
        for (size_t i = 0; i < trial->count; i++)
            mapped[i] =
                map(trial, mapper, undo(trial->file->pair, &matrix, trial->swatches[i].hdr));
        for (int step = -12; step <= 8; step++) {
            const float change = 0.04F * (float)step;
            const float saturation = expf(change);
            float sum = 0;
            for (size_t i = 0; i < trial->count; i++)
                sum += trial->swatches[i].weight *
                       fminf(unmapped[i], uv_distance(saturate_and_clip(mapped[i], saturation),
                                                      trial->swatches[i].sdr));
            least = fminf(least, sum + SATURATION_ERROR * fabsf(change));
        }
    }
    return least;
}

static void mark(struct pair *pair, const struct candidate *candidate)
{
    const struct rgb_matrix matrix = rgb_matrix_between(candidate->made, candidate->taken);
    for (struct cell *cell = pair->cells; cell < pair->cells + pair->cell_count; cell++)
        if (rgb_max(cell->hdr) > 1 &&
            uv_distance(rgb_apply(&pair->to_bt709, cell->hdr), undo(pair, &matrix, cell->hdr)) >
                2 * VISIBLE_ERROR)
            cell->marks |= 1U << ASPECT_GAMUT;
}

static bool decide(const struct trial *trial, struct opinion *opinion)
{
    const struct candidate *fault = NULL;
    float right = INFINITY;
    float wrong = INFINITY;
    if (trial->count < 3)
        return opinion_give(opinion, ANSWER_UNKNOWN, "the picture has too few colours");
    for (size_t i = 0; i < COUNT_OF(candidates); i++) {
        const float error = least_error(trial, &candidates[i]);
        float *best = candidates[i].name ? &wrong : &right;
        fault = candidates[i].name && error < wrong ? &candidates[i] : fault;
        *best = fminf(*best, error);
    }
    if (fault && right > VISIBLE_ERROR / 2 && right > CLEAR_LEAD * wrong + NOISE_ERROR) {
        mark(trial->file->pair, fault);
        opinion->cause = fault->cause;
        return opinion_give(opinion, ANSWER_FAILED,
                            "colours are %s: they lie %.4f from SDR's in u'v' at any saturation, "
                            "and %.4f with that matrix undone",
                            fault->name, (double)right, (double)wrong);
    }
    if (wrong > 1.15F * right + NOISE_ERROR)
        return opinion_give(opinion, ANSWER_PASSED, "%zu colours within %.4f of SDR's in u'v'",
                            trial->count, (double)right);
    return opinion_give(opinion, ANSWER_UNKNOWN,
                        "these colours fit a wrong matrix about as well as the right one");
}

bool aspect_gamut(struct case_file *file, struct opinion *opinion)
{
    struct trial trial = {
        .file = file,
        .swatches = calloc((size_t)CUBE_SIDE * CUBE_SIDE * CUBE_SIDE, sizeof *trial.swatches)};
    if (!trial.swatches)
        return false;
    for (size_t i = 1; i <= INVERSE_STEPS; i++)
        trial.nits[i] = (float)curve_nits(&file->curve, 0.999 * pow((double)i / INVERSE_STEPS, 2));
    trial.neutral_white = (float)(curve_nits(&file->curve, 0.14) / 0.18);
    gather(&trial);
    weigh(&trial);
    decide(&trial, opinion);
    free(trial.swatches);
    return true;
}
