#include "encoders/png/deflate_block.h"

#include "encoders/png/huffman.h"
#include "encoders/png/literals.h"

enum {
    END_OF_BLOCK = 256,
    FIRST_LENGTH = 257,
    LONGEST_LENGTH = 285,
    DISTANCE_COUNT = 30,
    /* The header's own code: lengths, and three ways to repeat one. */
    REPEAT_LAST = 16,
    REPEAT_FEW_ZEROS = 17,
    REPEAT_MANY_ZEROS = 18,
    HEADER_SYMBOL_COUNT = 19,
    HEADER_LONGEST = 7,
    HEADER_ROOM = 512,
    /* Of the literals in long stretches, about so many are counted, in groups. */
    SAMPLE_SIZE = 8192,
    SAMPLE_GROUP = 32,
};

/* A symbol and the plain bits that follow its code. */
struct spelling {
    uint32_t symbol, extra, extra_count;
};

struct block_codes {
    struct huffman_code symbols, distances;
    literals_writer *put_stretch; /* or NULL */
    struct literal_tables tables;
};

/* RFC 1951, 3.2.5: each doubling of a value has 2^`bits` symbols. */
static struct spelling spell(uint32_t value, uint32_t bits)
{
    const uint32_t extra_count = 31 - (uint32_t)__builtin_clz(value | 1U << bits) - bits;
    return (struct spelling){(extra_count << bits) + (value >> extra_count),
                             value & ((1U << extra_count) - 1), extra_count};
}

static struct spelling spell_length(uint32_t length)
{
    struct spelling spelling = spell(length - 3, 2);
    spelling.symbol += FIRST_LENGTH;
    return length == MATCH_LONGEST ? (struct spelling){LONGEST_LENGTH} : spelling;
}

static struct spelling spell_distance(uint32_t distance)
{
    return spell(distance - 1, 1);
}

/* The next copy of a match of which `left` bytes remain. It leaves none too short to spell. */
static uint32_t next_copy(uint32_t left)
{
    if (left <= MATCH_LONGEST)
        return left;
    return left < MATCH_LONGEST + MATCH_SHORTEST ? left - MATCH_SHORTEST : MATCH_LONGEST;
}

static void weigh_copies(const struct match *match, uint32_t *symbols, uint32_t *distances)
{
    uint32_t copies = match->length > 2 * MATCH_LONGEST ? match->length / MATCH_LONGEST - 1 : 0;
    uint32_t left = match->length - copies * MATCH_LONGEST;
    for (symbols[LONGEST_LENGTH] += copies; left > 0; left -= next_copy(left), copies++)
        symbols[spell_length(next_copy(left)).symbol]++;
    if (copies > 0)
        distances[spell_distance(match->distance).symbol] += copies;
}

/* Long stretches have only one group in `step` counted. */
static void weigh(const uint8_t *data, const struct match *matches, size_t count, uint32_t step,
                  uint32_t *symbols, uint32_t *distances)
{
    size_t next = 0;
    for (const struct match *match = matches; match < matches + count; match++) {
        const size_t size = match->literals;
        if (size < LITERALS_STRETCH || step == 1) {
            for (size_t i = 0; i < size; i++)
                symbols[data[i]]++;
        } else {
            for (; next + SAMPLE_GROUP <= size; next += (size_t)step * SAMPLE_GROUP)
                for (size_t i = 0; i < SAMPLE_GROUP; i++)
                    symbols[data[next + i]] += step;
            next = next > size ? next - size : 0;
        }
        weigh_copies(match, symbols, distances);
        data += size + match->length;
    }
}

static void make_codes(const uint8_t *data, const struct match *matches, size_t count,
                       enum cpu_level level, struct block_codes *codes)
{
    uint32_t symbols[HUFFMAN_SYMBOL_LIMIT] = {[END_OF_BLOCK] = 1};
    uint32_t distances[DISTANCE_COUNT] = {0};
    uint32_t in_long = 0;
    uint32_t in_short = 0;
    for (size_t i = 0; i < count; i++)
        *(matches[i].literals < LITERALS_STRETCH ? &in_short : &in_long) += matches[i].literals;
    const bool is_dense = in_long > 2 * SAMPLE_SIZE && in_long > in_short;
    weigh(data, matches, count, is_dense ? in_long / SAMPLE_SIZE | 1 : 1, symbols, distances);
    huffman_make(distances, DISTANCE_COUNT, HUFFMAN_LONGEST, &codes->distances);
    if (is_dense) {
        uint16_t leaders[HUFFMAN_SYMBOL_LIMIT];
        literals_list_leaders(leaders);
        for (size_t symbol = 0; symbol < END_OF_BLOCK; symbol++)
            symbols[symbol]++; /* the sample may have missed it */
        /* Shorter codes than the rarest literals have, so that those are not over 256. */
        for (size_t symbol = END_OF_BLOCK; symbol < HUFFMAN_SYMBOL_LIMIT; symbol++)
            symbols[symbol] += symbols[symbol] > 0 ? in_long >> (HUFFMAN_LONGEST - 2) : 0;
        huffman_make_tied(symbols, leaders, &codes->symbols);
    } else {
        huffman_make(symbols, HUFFMAN_SYMBOL_LIMIT, HUFFMAN_LONGEST, &codes->symbols);
    }
    codes->put_stretch = NULL;
    if (is_dense && level >= CPU_AVX2 && literals_prepare(&codes->symbols, symbols, &codes->tables))
        codes->put_stretch = level >= CPU_AVX512 ? literals_put_avx512 : literals_put_avx2;
}

/* The bits of a spelling, and their count. */
static uint64_t join(const struct huffman_code *code, struct spelling spelling, uint32_t *count)
{
    *count = code->lengths[spelling.symbol] + spelling.extra_count;
    return code->bits[spelling.symbol] | (uint64_t)spelling.extra << code->lengths[spelling.symbol];
}

/* Spells code lengths with repeats, and returns the count of spellings. */
static size_t spell_code_lengths(const uint8_t *lengths, uint32_t count, struct spelling *out)
{
    size_t made = 0;
    for (uint32_t at = 0, same = 0; at < count; at += same) {
        const uint32_t length = lengths[at];
        const uint32_t limit = length == 0 ? 138 : at > 0 && lengths[at - 1] == length ? 6 : 1;
        for (same = 1; same < limit && at + same < count && lengths[at + same] == length;)
            same++;
        if (same < 3) {
            out[made++] = (struct spelling){length};
            same = 1;
        } else if (length > 0) {
            out[made++] = (struct spelling){REPEAT_LAST, same - 3, 2};
        } else {
            out[made++] = same < 11 ? (struct spelling){REPEAT_FEW_ZEROS, same - 3, 3}
                                    : (struct spelling){REPEAT_MANY_ZEROS, same - 11, 7};
        }
    }
    return made;
}

static uint32_t count_used(const struct huffman_code *code, uint32_t count)
{
    while (code->lengths[count - 1] == 0)
        count--;
    return count;
}

static void put_header(struct bit_writer *writer, const struct block_codes *codes)
{
    static const uint8_t order[HEADER_SYMBOL_COUNT] = {16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                                       11, 4,  12, 3, 13, 2, 14, 1, 15};
    const uint32_t symbol_count = count_used(&codes->symbols, HUFFMAN_SYMBOL_LIMIT);
    const uint32_t distance_count = count_used(&codes->distances, DISTANCE_COUNT);
    uint8_t lengths[HUFFMAN_SYMBOL_LIMIT + DISTANCE_COUNT];
    memcpy(lengths, codes->symbols.lengths, symbol_count);
    memcpy(lengths + symbol_count, codes->distances.lengths, distance_count);
    struct spelling spellings[HUFFMAN_SYMBOL_LIMIT + DISTANCE_COUNT];
    const size_t count = spell_code_lengths(lengths, symbol_count + distance_count, spellings);
    uint32_t weights[HEADER_SYMBOL_COUNT] = {0};
    for (size_t i = 0; i < count; i++)
        weights[spellings[i].symbol]++;
    struct huffman_code code;
    huffman_make(weights, HEADER_SYMBOL_COUNT, HEADER_LONGEST, &code);

    bit_writer_put(writer, 2 << 1, 3);
    bit_writer_put(writer, symbol_count - FIRST_LENGTH, 5);
    bit_writer_put(writer, distance_count - 1, 5);
    bit_writer_put(writer, HEADER_SYMBOL_COUNT - 4, 4);
    for (size_t i = 0; i < HEADER_SYMBOL_COUNT; i++)
        bit_writer_put(writer, code.lengths[order[i]], 3);
    for (size_t i = 0; i < count; i++) {
        uint32_t bit_count;
        const uint64_t bits = join(&code, spellings[i], &bit_count);
        bit_writer_put(writer, bits, bit_count);
    }
}

static void put_copies(struct bit_writer *writer, const struct block_codes *codes,
                       const struct match *match)
{
    uint32_t distance_count;
    const uint64_t distance =
        join(&codes->distances, spell_distance(match->distance), &distance_count);
    for (uint32_t left = match->length; left > 0; left -= next_copy(left)) {
        uint32_t count;
        const uint64_t bits = join(&codes->symbols, spell_length(next_copy(left)), &count);
        bit_writer_put(writer, bits | distance << count, count + distance_count);
    }
}

static void put_matches(struct bit_writer *shared, const struct block_codes *codes,
                        const uint8_t *data, const struct match *matches, size_t count)
{
    struct bit_writer writer = *shared; /* stays in registers */
    for (size_t i = 0; i < count; i++) {
        const struct match match = matches[i];
        size_t done = 0;
        if (match.literals >= LITERALS_STRETCH && codes->put_stretch) {
            *shared = writer;
            done = codes->put_stretch(shared, &codes->tables, data, match.literals);
            writer = *shared;
        }
        literals_put_plain(&writer, &codes->symbols, data + done, match.literals - done);
        if (match.length > 0)
            put_copies(&writer, codes, &match);
        data += match.literals + match.length;
    }
    *shared = writer;
}

/* The same code, where shifts by a variable are one instruction. */
CPU_TARGET_AVX2 __attribute__((flatten)) static void
put_matches_avx2(struct bit_writer *writer, const struct block_codes *codes, const uint8_t *data,
                 const struct match *matches, size_t count)
{
    put_matches(writer, codes, data, matches, count);
}

size_t deflate_block_room(size_t size)
{
    /* No copy takes more bits than its bytes could as literals. */
    return size / 8 * HUFFMAN_LONGEST + HEADER_ROOM + LITERALS_SLACK;
}

void deflate_block_put(struct bit_writer *writer, const uint8_t *data, const struct match *matches,
                       size_t count, enum cpu_level level)
{
    struct block_codes codes;
    make_codes(data, matches, count, level, &codes);
    put_header(writer, &codes);
    (level >= CPU_AVX2 ? put_matches_avx2 : put_matches)(writer, &codes, data, matches, count);
    bit_writer_put(writer, codes.symbols.bits[END_OF_BLOCK], codes.symbols.lengths[END_OF_BLOCK]);
}
