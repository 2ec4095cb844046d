#include "encoders/png/literals.h"

#include "core/base/cpu.h"

/* Where a byte is in `near_zero`, or beyond it. */
static uint32_t near_zero_index(uint32_t byte)
{
    return (byte + 8) & 0xFF;
}

/* The same for `near_quarter`, which holds from two below each multiple of 64 to one above. */
static uint32_t near_quarter_index(uint32_t byte)
{
    const uint32_t moved = (byte + 2) & 0xFF;
    return (moved & 63) << 2 | moved >> 6;
}

static bool is_tied(uint32_t symbol)
{
    return symbol < 256 && near_zero_index(symbol) >= 16 && near_quarter_index(symbol) >= 16;
}

void literals_list_leaders(uint16_t leaders[HUFFMAN_SYMBOL_LIMIT])
{
    for (uint32_t symbol = 0; symbol < HUFFMAN_SYMBOL_LIMIT; symbol++) {
        const bool follows = symbol % 16 > 0 && is_tied(symbol) && is_tied(symbol - 1);
        leaders[symbol] = follows ? leaders[symbol - 1] : (uint16_t)symbol;
    }
}

static uint32_t rank_of(const struct huffman_code *code, uint32_t byte)
{
    return bits_reversed(~(uint32_t)code->bits[byte], code->lengths[byte]);
}

static bool are_short(const struct huffman_code *code, const uint32_t *weights)
{
    uint64_t count = 0;
    uint64_t bits = 0;
    for (size_t byte = 0; byte < 256; byte++) {
        count += weights[byte];
        bits += (uint64_t)weights[byte] * code->lengths[byte];
    }
    return 4 * bits <= 9 * count;
}

bool literals_prepare(const struct huffman_code *code, const uint32_t *weights,
                      struct literal_tables *tables)
{
    *tables = (struct literal_tables){.is_short = are_short(code, weights), .code = code};
    for (uint32_t row = 0; row < 16; row++) {
        const uint32_t byte = 16 * row + (row == 0 ? 8 : 7); /* one that is tied */
        tables->rows.lengths[row] = code->lengths[byte];
        tables->rows.ranks[row] = (uint8_t)(rank_of(code, byte) + byte);
    }
    for (uint32_t byte = 0; byte < 256; byte++) {
        const uint32_t length = code->lengths[byte] ^ tables->rows.lengths[byte / 16];
        const uint32_t rank = rank_of(code, byte) ^ (uint8_t)(tables->rows.ranks[byte / 16] - byte);
        if (rank > 0xFF || (is_tied(byte) && (length != 0 || rank != 0)))
            return false;
        tables->lengths[byte] = code->lengths[byte];
        tables->ranks[byte] = (uint8_t)rank_of(code, byte);
        if (is_tied(byte))
            continue;
        const bool is_small = near_zero_index(byte) < 16;
        struct literal_table *table = is_small ? &tables->near_zero : &tables->near_quarter;
        const uint32_t index = is_small ? near_zero_index(byte) : near_quarter_index(byte);
        table->lengths[index] = (uint8_t)length;
        table->ranks[index] = (uint8_t)rank;
    }
    return true;
}

#ifdef __x86_64__

#include <immintrin.h>

enum {
    GROUP = 32,
    BATCH = 2048,
    /* The bytes of a number, for a batch and the last overrun of turn_round. */
    NUMBER_SIZE = BATCH / 8 * HUFFMAN_LONGEST + 2 * GROUP,
    /* Beside seven bits of an unfinished byte. */
    WORD_LIMIT = 57,
};

/* The codes of a batch as one long number, the first code highest and every bit inverted, as ranks
 * are. It grows down from the end of `bytes`. Each store holds the newest eight bytes whole, so
 * nothing has to be carried from one to the next. */
struct number {
    uint8_t *bytes;
    uint64_t newest, position;
    uint32_t three; /* a shift by a register spares the copy that one by a constant needs */
};

/* Thirty-two literals on their way. A whole batch is looked up before it is joined, since one loop
 * for both would wait for its own results. */
struct group {
    union {
        __m256i all;
        uint8_t at[GROUP];
    } lengths, ranks;
    union {
        __m256i all;
        uint64_t at[4];
    } words, counts;
};

static CPU_INLINE_AVX2 __m256i twice(const uint8_t table[16])
{
    return _mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)table));
}

/* Or the compiler makes the constant anew in each round of a loop. */
static CPU_INLINE_AVX2 __m256i kept(__m256i constant)
{
    __asm__("" : "+x"(constant));
    return constant;
}

static CPU_INLINE_AVX2 void look_up(const struct literal_tables *tables, const uint8_t *data,
                                    struct group *groups, size_t count)
{
    /* XORed, these give near_quarter_index, or more than 15 as it does. */
    static const uint8_t by_row[16] = {0, 32, 32, 17, 1, 32, 32, 18, 2, 32, 32, 19, 3, 32, 32, 16};
    static const uint8_t by_column[16] = {8,  12, 64, 64, 64, 64, 64, 64,
                                          64, 64, 64, 64, 64, 64, 16, 20};
    const __m256i nibble = kept(_mm256_set1_epi8(15));
    const __m256i eight = kept(_mm256_set1_epi8(8));
    /* Sets the top bit of an index above 15, for which a shuffle gives 0. */
    const __m256i only_16 = kept(_mm256_set1_epi8(0x70));
    const __m256i lengths[] = {twice(tables->rows.lengths), twice(tables->near_zero.lengths),
                               twice(tables->near_quarter.lengths)};
    const __m256i ranks[] = {twice(tables->rows.ranks), twice(tables->near_zero.ranks),
                             twice(tables->near_quarter.ranks)};
    const __m256i places[] = {kept(twice(by_row)), kept(twice(by_column))};
    for (size_t i = 0; i < count; i++) {
        const __m256i bytes = _mm256_loadu_si256((const void *)(data + i * GROUP));
        const __m256i row = _mm256_srli_epi16(bytes, 4) & nibble;
        const __m256i small = _mm256_adds_epu8(_mm256_add_epi8(bytes, eight), only_16);
        const __m256i quarter = _mm256_adds_epu8(_mm256_shuffle_epi8(places[0], row) ^
                                                     _mm256_shuffle_epi8(places[1], bytes & nibble),
                                                 only_16);
        groups[i].lengths.all = _mm256_shuffle_epi8(lengths[0], row) ^
                                _mm256_shuffle_epi8(lengths[1], small) ^
                                _mm256_shuffle_epi8(lengths[2], quarter);
        groups[i].ranks.all = _mm256_sub_epi8(_mm256_shuffle_epi8(ranks[0], row), bytes) ^
                              _mm256_shuffle_epi8(ranks[1], small) ^
                              _mm256_shuffle_epi8(ranks[2], quarter);
    }
}

static CPU_INLINE_AVX2 void append(struct number *number, uint64_t word, uint64_t count)
{
    number->newest = number->newest << count | word;
    number->position -= count;
    const uint64_t placed = number->newest << _bzhi_u64(number->position, number->three);
    memcpy(number->bytes + (number->position >> number->three), &placed, sizeof placed);
}

static CPU_INLINE_AVX2 void append_group(struct number *number, const struct group *group,
                                         size_t step, bool is_too_long)
{
    if (__builtin_expect(!is_too_long, 1)) {
        for (size_t i = 0; i < 4; i += step)
            append(number, group->words.at[i], group->counts.at[i]);
        return;
    }
    for (size_t first = 0; first < GROUP; first += 4) {
        uint64_t word = 0;
        uint64_t count = 0;
        for (size_t i = first; i < first + 4; i++) {
            word = word << group->lengths.at[i] | group->ranks.at[i];
            count += group->lengths.at[i];
        }
        append(number, word, count);
    }
}

/* Joins eight codes to a word, or with a `step` of 2 sixteen to every other word. The words are
 * appended a few rounds later, which keeps the integer units at work beside the vector ones. */
static CPU_INLINE_AVX2 void append_groups(struct number *number, struct group *groups, size_t count,
                                          size_t step)
{
    enum { DELAY = 3 };
    uint32_t too_long[BATCH / GROUP];
    static const uint8_t second[16] = {1, 128, 128, 128, 5,  128, 128, 128,
                                       9, 128, 128, 128, 13, 128, 128, 128};
    const __m256i byte_ones = kept(_mm256_set1_epi8(1));
    const __m256i pair_ones = kept(_mm256_set1_epi16(1));
    const __m256i first_byte = kept(_mm256_set1_epi32(0xFF));
    const __m256i second_byte = kept(twice(second));
    const __m256i third_byte = kept(_mm256_add_epi8(second_byte, byte_ones));
    const __m256i first_half = kept(_mm256_set1_epi64x(0xFFFFFFFF));
    const __m256i four_limit = kept(_mm256_set1_epi32(32));
    const __m256i word_limit = kept(_mm256_set1_epi32(WORD_LIMIT));
    for (size_t i = 0; i < count; i++) {
        const __m256i lengths = groups[i].lengths.all;
        const __m256i ranks = groups[i].ranks.all;
        const __m256i pair_counts = _mm256_maddubs_epi16(lengths, byte_ones);
        const __m256i four_counts = _mm256_madd_epi16(pair_counts, pair_ones);
        __m256i counts = _mm256_sad_epu8(lengths, _mm256_setzero_si256());
        const __m256i front =
            _mm256_sllv_epi32(ranks & first_byte, _mm256_shuffle_epi8(lengths, second_byte)) |
            _mm256_shuffle_epi8(ranks, second_byte);
        const __m256i back = _mm256_sllv_epi32(_mm256_shuffle_epi8(ranks, third_byte),
                                               _mm256_srli_epi32(lengths, 24)) |
                             _mm256_srli_epi32(ranks, 24);
        const __m256i fours = _mm256_sllv_epi32(front, _mm256_srli_epi32(pair_counts, 16)) | back;
        __m256i words = _mm256_sllv_epi64(fours & first_half, _mm256_srli_epi64(four_counts, 32)) |
                        _mm256_srli_epi64(fours, 32);
        if (step == 2) {
            const __m256i next_counts = _mm256_bsrli_epi128(counts, 8);
            words = _mm256_sllv_epi64(words, next_counts) | _mm256_bsrli_epi128(words, 8);
            counts = _mm256_add_epi64(counts, next_counts);
        }
        groups[i].words.all = words;
        groups[i].counts.all = counts;
        too_long[i] = (uint32_t)_mm256_movemask_epi8(_mm256_cmpgt_epi32(four_counts, four_limit) |
                                                     _mm256_cmpgt_epi32(counts, word_limit));
        __asm__("" ::: "memory"); /* or the compiler keeps the words in vectors, to extract them */
        if (i >= DELAY)
            append_group(number, &groups[i - DELAY], step, too_long[i - DELAY] != 0);
    }
    for (size_t i = count > DELAY ? count - DELAY : 0; i < count; i++)
        append_group(number, &groups[i], step, too_long[i] != 0);
}

/* Copies bytes from below `from`, last first, with their bits inverted and in opposite order. */
static CPU_INLINE_AVX2 void turn_round(const uint8_t *from, size_t size, uint8_t *to)
{
    static const uint8_t turned[16] = {15, 7, 11, 3, 13, 5, 9, 1, 14, 6, 10, 2, 12, 4, 8, 0};
    static const uint8_t last_first[16] = {15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0};
    const __m256i nibble = _mm256_set1_epi8(15);
    const __m256i low = twice(turned);
    const __m256i high = _mm256_slli_epi16(low, 4);
    for (size_t at = 0; at < size; at += GROUP) {
        const __m256i bytes = _mm256_shuffle_epi8(
            _mm256_loadu2_m128i((const void *)(from - at - 32), (const void *)(from - at - 16)),
            twice(last_first));
        _mm256_storeu_si256((void *)(to + at),
                            _mm256_shuffle_epi8(high, bytes & nibble) |
                                _mm256_shuffle_epi8(low, _mm256_srli_epi16(bytes, 4) & nibble));
    }
}

static CPU_INLINE_AVX2 void put_batch(struct bit_writer *writer, struct group *groups, size_t count,
                                      size_t step)
{
    uint8_t bytes[NUMBER_SIZE + sizeof(uint64_t)];
    struct number number = {
        .bytes = bytes,
        .newest = bits_reversed(~(uint32_t)writer->pending, (uint32_t)writer->count),
        .position = (uint64_t)NUMBER_SIZE * 8 - writer->count,
        .three = 3,
    };
    __asm__("" : "+r"(number.three));
    append_groups(&number, groups, count, step);

    const uint64_t total = (uint64_t)NUMBER_SIZE * 8 - number.position;
    turn_round(bytes + NUMBER_SIZE, total / 8, writer->at);
    writer->at += total / 8;
    writer->count = total % 8;
    writer->pending = bits_reversed(~(uint32_t)number.newest, (uint32_t)writer->count);
}

CPU_TARGET_AVX2 size_t literals_put_avx2(struct bit_writer *writer,
                                         const struct literal_tables *tables, const uint8_t *data,
                                         size_t size)
{
    size -= size % GROUP;
    for (size_t at = 0; at < size; at += BATCH) {
        struct group groups[BATCH / GROUP];
        const size_t count = (size - at < BATCH ? size - at : BATCH) / GROUP;
        look_up(tables, data + at, groups, count);
        if (tables->is_short)
            put_batch(writer, groups, count, 2);
        else
            put_batch(writer, groups, count, 1);
    }
    return size;
}

#else

size_t literals_put_avx2(struct bit_writer *writer, const struct literal_tables *tables,
                         const uint8_t *data, size_t size)
{
    (void)writer, (void)tables, (void)data, (void)size;
    return 0;
}

#endif
