#include "encoders/png/matches.h"

#include <string.h>

#ifdef __x86_64__
#include <immintrin.h>
#endif

#include "core/base/cpu.h"

enum {
    WORD = sizeof(uint64_t),
    /* The bytes that are compared at once. */
    SPAN = 32,
    /* A match must cover so many bytes from where it is found. */
    KEY = 6,
    /* The words that estimate_literal_cost looks at. */
    GLANCES = 128,
    /* A longer match is rated as one of this length. */
    LONGEST_RATED = 4096,
};

/* In sixteenths of a bit. Time is priced in bits too: a search whose matches have not made up for
 * it is in debt, and steps over one more pixel for each DEBT_A_PIXEL. */
enum {
    BIT = 16,
    COST_OF_RUN = 9 * BIT,
    COST_OF_COPY = 10 * BIT, /* and the distance's extra bits */
    TIME_OF_MISS = 4 * BIT,
    TIME_OF_MATCH = 16 * BIT,
    DEBT_A_PIXEL = 16 * BIT,
    DEBT_LIMIT = 512 * DEBT_A_PIXEL,
    CREDIT_LIMIT = 256 * BIT,
    /* In debt, literals come in long stretches, which are quick to write if left whole. */
    LEAST_GAIN_IN_DEBT = 96 * BIT,
};

#define MIXER UINT64_C(0x9E3779B185EBCA87)

/* The bytes from `start` to `end` equal those `distance` before them. */
struct repeat {
    size_t start, end, distance;
};

struct search {
    struct match_source source;
    bool vector;
    size_t done;
    size_t row; /* where the current one starts */
    uint64_t pixel_inverse;
    size_t last_distance;
    int32_t debt;
};

static uint64_t load_word(const uint8_t *from)
{
    uint64_t word;
    memcpy(&word, from, sizeof word);
    return word;
}

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

static uint32_t top_bit(uint32_t value)
{
    return 31 - (uint32_t)__builtin_clz(value);
}

/* log2 in sixteenths, straight between the powers of two. */
static uint32_t logarithm(uint32_t value)
{
    return top_bit(value) * BIT + (value * BIT >> top_bit(value)) - BIT;
}

/* What a byte outside a run takes as a literal, by the entropy of a few. */
static uint32_t estimate_literal_cost(const uint8_t *data, size_t size)
{
    uint32_t counts[256] = {0};
    uint32_t total = 0;
    for (size_t at = 0; at + WORD <= size; at += (size / GLANCES | 1) + WORD) {
        if (load_word(data + at) == 0)
            continue;
        for (size_t i = 0; i < WORD; i++)
            counts[data[at + i]]++;
        total += WORD;
    }
    if (total < GLANCES)
        return 5 * BIT;
    uint32_t sum = 0;
    for (size_t byte = 0; byte < 256; byte++)
        sum += counts[byte] > 0 ? counts[byte] * (logarithm(total) - logarithm(counts[byte])) : 0;
    return sum / total > BIT ? sum / total : BIT;
}

void match_finder_init(struct match_finder *finder, const struct match_source *source)
{
    finder->source = *source;
    finder->done = 0;
    finder->literal_cost = estimate_literal_cost(source->data, source->size);
    memset(finder->seen, 0, sizeof finder->seen);
}

#ifdef __x86_64__
CPU_TARGET_AVX2 static size_t count_equal_avx2(const uint8_t *a, const uint8_t *b)
{
    const uint32_t equal = (uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(
        _mm256_loadu_si256((const void *)a), _mm256_loadu_si256((const void *)b)));
    return (size_t)__builtin_ctzll(~(uint64_t)equal);
}
#endif

/* How many of SPAN bytes are equal before the first that is not. */
static size_t count_equal(const struct search *search, size_t at, const uint8_t *other)
{
    const uint8_t *bytes = search->source.data + at;
#ifdef __x86_64__
    if (search->vector)
        return count_equal_avx2(bytes, other);
#endif
    for (size_t i = 0; i < SPAN; i += WORD)
        if (load_word(bytes + i) != load_word(other + i))
            return i + (size_t)__builtin_ctzll(load_word(bytes + i) ^ load_word(other + i)) / 8;
    return SPAN;
}

static void extend_forward(const struct search *search, struct repeat *repeat, size_t limit)
{
    const uint8_t *data = search->source.data;
    for (; repeat->end + SPAN <= limit; repeat->end += SPAN) {
        const size_t equal =
            count_equal(search, repeat->end, data + repeat->end - repeat->distance);
        if (equal < SPAN) {
            repeat->end += equal;
            return;
        }
    }
    while (repeat->end < limit && data[repeat->end] == data[repeat->end - repeat->distance])
        repeat->end++;
}

/* Back to where the last match ended, at most. A start before that is moved up to it. */
static void extend_backward(const struct search *search, struct repeat *repeat)
{
    size_t at = repeat->start;
    for (; at >= repeat->distance + WORD; at -= WORD) {
        const uint8_t *word = search->source.data + at - WORD;
        const uint64_t difference = load_word(word) ^ load_word(word - repeat->distance);
        if (difference != 0 || at <= search->done) {
            at -= (size_t)__builtin_clzll(difference | 1) / 8;
            break;
        }
    }
    repeat->start = at > search->done ? at : search->done;
}

/* The start of the pixel that holds `at`. */
static size_t pixel_start(struct search *search, size_t at)
{
    const struct match_source *source = &search->source;
    if (source->row_size == 0)
        return at;
    while (at >= search->row + source->row_size)
        search->row += source->row_size;
    const size_t offset = at > search->row ? at - search->row - 1 : 0;
    return search->row + 1 + (offset * search->pixel_inverse >> 32) * source->pixel_size;
}

/* A number that is higher for a longer match, and then for a nearer one. */
static size_t rate(size_t length, size_t distance)
{
    return length << 16 | (UINT16_MAX - distance);
}

static size_t try_distance(const struct search *search, size_t at, size_t distance, size_t best)
{
    const size_t near = distance - 1 < smaller(at, MATCH_WINDOW) ? distance : 1;
    const size_t rating = rate(count_equal(search, at, search->source.data + at - near), near);
    return rating > best ? rating : best;
}

/* How far back the key was last seen, as far as is known. It is now seen at `at`. */
static size_t recall(uint16_t *seen, uint64_t key, size_t at)
{
    uint16_t *slot = &seen[key * MIXER >> (64 - MATCH_HASH_BITS)];
    const uint16_t distance = (uint16_t)(at - *slot);
    *slot = (uint16_t)at;
    return distance;
}

/* The best repeat within SPAN bytes from `at`: of zeros, at the last distance, of the pixel, of the
 * pixel and those after it, or of a grey pixel's first sample. It ends at `at` if there is none. */
static struct repeat look(struct match_finder *finder, const struct search *search, size_t at)
{
    static const uint8_t zeros[SPAN];
    const size_t run = count_equal(search, at, zeros);
    if (run >= WORD || search->source.runs_only)
        return (struct repeat){at + 1, at + run, 1};
    const uint64_t word = load_word(search->source.data + at);
    const uint64_t long_key = word * MIXER + load_word(search->source.data + at + WORD);
    size_t best = try_distance(search, at, search->last_distance, 0);
    best = try_distance(search, at, recall(finder->seen[0], word << 8 * (WORD - KEY), at), best);
    best = try_distance(search, at, recall(finder->seen[1], long_key, at), best);
    if (best >> 16 >= KEY)
        return (struct repeat){at, at + (best >> 16), UINT16_MAX - (best & UINT16_MAX)};
    return (struct repeat){at + 2, (uint32_t)word == (uint32_t)(word >> 16) ? at + KEY : at, 2};
}

/* Extends what `look` found at `at`, and returns about what it saves. */
static int32_t grow(const struct search *search, size_t at, struct repeat *repeat,
                    int32_t literal_cost)
{
    const size_t size = search->source.size;
    extend_backward(search, repeat);
    /* Another look after each copy finds the run that it may have led into, which is cheaper. */
    const size_t first = repeat->start + WORD > at ? repeat->start : at;
    if (repeat->end == at + SPAN)
        extend_forward(search, repeat,
                       repeat->distance == 1 ? size : smaller(first + MATCH_LONGEST, size));
    if (repeat->end < repeat->start + MATCH_SHORTEST)
        return 0;
    const int32_t length = (int32_t)smaller(repeat->end - repeat->start, LONGEST_RATED);
    if (repeat->distance == 1)
        return length * (literal_cost > 2 * BIT ? literal_cost / 2 : BIT) - COST_OF_RUN;
    return length * literal_cost - COST_OF_COPY -
           (int32_t)top_bit((uint32_t)repeat->distance) * BIT;
}

static struct match take(struct search *search, const struct repeat *repeat, int32_t gain)
{
    const struct match match = {(uint32_t)(repeat->start - search->done),
                                (uint32_t)(repeat->end - repeat->start),
                                (uint32_t)repeat->distance};
    /* A long copy at the last distance is found however seldom we look. */
    if (match.distance != search->last_distance || match.length < MATCH_LONGEST - SPAN)
        search->debt += TIME_OF_MATCH - gain;
    search->debt = search->debt > -CREDIT_LIMIT ? search->debt : -CREDIT_LIMIT;
    search->last_distance = match.distance > 2 ? match.distance : search->last_distance;
    search->done = repeat->end;
    return match;
}

static size_t next_place(struct search *search, size_t at)
{
    const size_t skipped = search->debt > 0 ? (size_t)search->debt / DEBT_A_PIXEL : 0;
    at += (1 + skipped) * search->source.pixel_size;
    return pixel_start(search, at > search->done ? at : search->done);
}

static inline size_t fill_list(struct match_finder *finder, bool vector)
{
    struct search search = {
        .source = finder->source,
        .vector = vector,
        .done = finder->done,
        .pixel_inverse = UINT32_MAX / finder->source.pixel_size + 1,
        .last_distance = finder->source.pixel_size,
    };
    const size_t size = search.source.size;
    size_t count = 0;
    for (size_t at = next_place(&search, search.done); count < MATCH_LIST_LIMIT;
         at = next_place(&search, at)) {
        if (at + SPAN > size) {
            finder->list[count++] = (struct match){(uint32_t)(size - search.done)};
            search.done = size;
            break;
        }
        struct repeat repeat = look(finder, &search, at);
        const int32_t gain =
            repeat.end >= at + KEY ? grow(&search, at, &repeat, (int32_t)finder->literal_cost) : 0;
        if (gain > (search.debt > 0 ? LEAST_GAIN_IN_DEBT : 0))
            finder->list[count++] = take(&search, &repeat, gain);
        else if (search.debt < DEBT_LIMIT)
            search.debt += TIME_OF_MISS;
    }
    finder->done = search.done;
    return count;
}

CPU_TARGET_AVX2 __attribute__((flatten)) static size_t fill_list_avx2(struct match_finder *finder)
{
    return fill_list(finder, true);
}

__attribute__((flatten)) size_t match_finder_next(struct match_finder *finder, bool has_avx2)
{
    return has_avx2 ? fill_list_avx2(finder) : fill_list(finder, false);
}
