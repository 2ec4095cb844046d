#include "core/frame/converter.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/bytes.h"

struct converter {
    struct signal_meaning meaning;
    bool is_extended;
    struct cicp source;
    struct sample_layout layout;
    bool copies_codes;
    bool seeks_repeats; /* not where converting is about as quick as comparing */
    kernel_row *to_pq;
    struct kernel_plan plan;
    void *code_table; /* the plan's `curve` or `levels` */
};

static uint32_t pq_table[PQ_TABLE_SIZE];

static uint32_t segment_start(uint32_t segment)
{
    const uint32_t bits = PQ_TABLE_FIRST_BITS + (segment << 16);
    float light;
    memcpy(&light, &bits, sizeof light);
    return (uint32_t)lround(color_pq_encode((double)light) * (65535 << PQ_TABLE_FRACTION_BITS));
}

static void fill_pq_table(void)
{
    const uint32_t half_code = 1U << (PQ_TABLE_FRACTION_BITS - 1); /* rounds to nearest */
    uint32_t start = segment_start(0);
    for (uint32_t i = 0; i < PQ_TABLE_SIZE; i++) {
        const uint32_t end = segment_start(i + 1);
        pq_table[i] = (start + half_code) << PQ_TABLE_RISE_BITS | (end - start);
        start = end;
    }
}

static void plan_pq(struct converter *converter, uint32_t *levels, const struct kernels *kernels)
{
    const struct pixel_format_info *format = converter->plan.format;
    const uint32_t largest = (1U << format->bits) - 1;
    for (uint32_t code = 0; code <= largest; code++)
        levels[code] =
            (uint32_t)lround(color_to_linear(TRANSFER_PQ, (double)code / largest) * LEVEL_PEAK);
    converter->plan.levels = levels;
    if (format->bits == 10)
        converter->to_pq = kernels->pq_10_bit;
    else if (format->bits == 16 && !format->is_float)
        converter->to_pq = kernels->pq_16_bit;
    else
        converter->to_pq = kernels->pq_any;
}

static void plan_curve(struct converter *converter, float *curve, const struct kernels *kernels)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_pq_table);
    struct kernel_plan *plan = &converter->plan;
    for (uint32_t code = 0; code < 1U << plan->format->bits; code++)
        curve[code] =
            (float)color_to_linear(plan->transfer, pixel_format_signal(plan->format, code));
    plan->curve = curve;
    plan->pq_table = pq_table;

    /* Displays with primaries that span no triangle are refused when they are loaded. */
    (void)color_matrix_between(&converter->meaning.primaries, &color_bt2020, &plan->exact_matrix);
    for (size_t row = 0; row < 3; row++) {
        for (size_t column = 0; column < 3; column++) {
            plan->exact_matrix.at[row][column] *= converter->meaning.nits / COLOR_PQ_PEAK_NITS;
            plan->matrix[row][column] = (float)plan->exact_matrix.at[row][column];
        }
    }

    if (plan->format->size == 4 && plan->transfer != TRANSFER_HLG)
        converter->to_pq = kernels->curve_32_bit;
    else if (plan->format->is_float && !converter->is_extended)
        converter->to_pq = kernels->bounded_half;
    else if (plan->format->is_float && plan->transfer == TRANSFER_LINEAR)
        converter->to_pq = kernels->linear_half;
    else
        converter->to_pq = kernels->curve_any;
}

/* Whether the codes are those that a file stores. */
static bool is_hdr10(const struct signal_meaning *meaning)
{
    return meaning->transfer == TRANSFER_PQ &&
           color_primaries_equal(&meaning->primaries, &color_bt2020);
}

static void choose_layout(struct converter *converter, bool keep_source)
{
    const struct pixel_format_info *format = converter->plan.format;
    const struct cicp source = converter->source;
    const bool is_pq = is_hdr10(&converter->meaning);
    converter->copies_codes = keep_source && !is_pq && !format->is_float && source.primaries != 0;
    if (converter->copies_codes)
        converter->layout = (struct sample_layout){source, format->bits == 8 ? 1 : 2, format->bits};
    else
        converter->layout =
            (struct sample_layout){color_spaces[SPACE_HDR10].cicp, 2, is_pq ? format->bits : 16};
}

struct converter *converter_create(const struct frame_info *frame, bool keep_source,
                                   const struct kernels *kernels)
{
    const struct pixel_format_info *format = &pixel_formats[frame->format.format];
    const struct color_space_info space =
        hdr_state_color_space(&frame->hdr, frame->format.color_space);
    struct converter *converter = malloc(sizeof *converter);
    if (!converter)
        return NULL;
    *converter = (struct converter){
        .meaning = frame->meaning,
        .is_extended = space.is_extended,
        .source = space.cicp,
        .plan = {.format = format, .transfer = frame->meaning.transfer},
        .code_table = malloc(sizeof(uint32_t) << format->bits),
    };
    if (!converter->code_table) {
        free(converter);
        return NULL;
    }
    if (is_hdr10(&frame->meaning))
        plan_pq(converter, converter->code_table, kernels);
    else
        plan_curve(converter, converter->code_table, kernels);
    converter->seeks_repeats =
        converter->to_pq == kernels->pq_any || converter->to_pq != kernels->pq_10_bit;
    choose_layout(converter, keep_source);
    return converter;
}

void converter_destroy(struct converter *converter)
{
    if (converter)
        free(converter->code_table);
    free(converter);
}

bool converter_suits(const struct converter *converter, const struct frame_info *frame)
{
    const struct color_space_info space =
        hdr_state_color_space(&frame->hdr, frame->format.color_space);
    return converter->plan.format == &pixel_formats[frame->format.format] &&
           converter->is_extended == space.is_extended &&
           memcmp(&converter->source, &space.cicp, sizeof space.cicp) == 0 &&
           signal_meaning_equal(&converter->meaning, &frame->meaning);
}

const struct sample_layout *converter_layout(const struct converter *converter)
{
    return &converter->layout;
}

static void copy_codes(const struct pixel_format_info *source, const uint8_t *pixels, size_t count,
                       uint8_t *out)
{
    const struct pixel_format_info format = *source;
    for (size_t i = 0; i < count; i++) {
        uint32_t codes[3];
        kernel_unpack(&format, pixels + i * format.size, codes);
        for (size_t c = 0; c < 3; c++) {
            if (format.bits == 8)
                out[3 * i + c] = (uint8_t)codes[c];
            else
                bytes_put16(out + 6 * i + 2 * c, kernel_widen(codes[c], format.bits));
        }
    }
}

/* Whether the group after the one at `pixels` equals it. */
static bool repeats(const uint8_t *pixels, size_t group_size)
{
    if (memcmp(pixels, pixels + group_size, sizeof(uint64_t)) != 0)
        return false;
    uint64_t difference = 0;
    for (size_t at = 0; at < group_size && difference == 0; at += 32) {
        uint64_t words[2][4];
        memcpy(words[0], pixels + at, 32);
        memcpy(words[1], pixels + at + group_size, 32);
        for (size_t i = 0; i < 4; i++)
            difference |= words[0][i] ^ words[1][i];
    }
    return difference == 0;
}

/* Converts one group for each stretch of equal groups, as a plain background has. */
static void convert(const struct converter *converter, const uint8_t *pixels, size_t count,
                    uint8_t *out, struct tally *tally)
{
    enum { GROUP = 16, FEWEST = 4, OUT_SIZE = 6 * GROUP };
    const struct kernel_plan *plan = &converter->plan;
    const size_t size = (size_t)GROUP * plan->format->size;
    const size_t groups = converter->seeks_repeats ? count / GROUP : 0;
    size_t done = 0;
    for (size_t first = 0, end = 1; first + FEWEST <= groups; first = end + 1, end = first + 1) {
        while (end < groups && repeats(pixels + (end - 1) * size, size))
            end++;
        if (end - first < FEWEST)
            continue;
        struct tally one = {0};
        if (first > done)
            converter->to_pq(plan, pixels + done * size, (first - done) * GROUP,
                             out + done * OUT_SIZE, tally);
        converter->to_pq(plan, pixels + first * size, GROUP, out + first * OUT_SIZE, &one);
        for (size_t i = first + 1; i < end; i++)
            memcpy(out + i * OUT_SIZE, out + first * OUT_SIZE, OUT_SIZE);
        tally_merge_times(tally, &one, end - first);
        done = end;
    }
    converter->to_pq(plan, pixels + done * size, count - done * GROUP, out + done * OUT_SIZE,
                     tally);
}

void converter_row(const struct converter *converter, const uint8_t *pixels, size_t count,
                   uint8_t *out, struct tally *tally)
{
    const struct kernel_plan *plan = &converter->plan;
    if (out && !converter->copies_codes) {
        convert(converter, pixels, count, out, tally);
        return;
    }
    enum { PIECE = 1024 };
    uint8_t unused[PIECE * 6];
    for (size_t done = 0; done < count; done += PIECE)
        convert(converter, pixels + done * plan->format->size,
                count - done < PIECE ? count - done : PIECE, unused, tally);
    if (out)
        copy_codes(plan->format, pixels, count, out);
}
