#include "encoders/png/huffman.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/bytes.h"
#include "core/base/cpu.h"

#define ALWAYS_INLINE __attribute__((always_inline)) inline

enum {
    /* Bytes are taken in groups, each either literals or part of a run. */
    GROUP = 32,
    GROUPS_IN_LONG_RUN = 8,
    /* RFC 1951, 3.2.5. */
    END_OF_BLOCK = 256,
    SHORT_RUN = 272, /* 31 to 34 bytes, by 2 extra bits */
    LONG_RUN = 284,  /* 227 to 257 bytes, by 5 */
    SYMBOL_COUNT = 285,
    /* Two codes and their length fit an entry of the table of pairs. */
    LONGEST_CODE = 13,
    PAIR_LENGTH_BITS = 6,
    /* The code comes from about this many groups. */
    SAMPLED_GROUPS = 512,
    /* The bits that a writer takes at once, beside seven pending ones. */
    WRITER_LIMIT = 56,
    HEADER_ROOM = 256,
};

struct code {
    uint16_t bits[SYMBOL_COUNT];
    uint8_t lengths[SYMBOL_COUNT];
};

struct bit_writer {
    uint8_t *at; /* eight bytes from here are overwritten */
    uint64_t pending;
    uint64_t count;
};

static ALWAYS_INLINE void put_bits(struct bit_writer *writer, uint64_t bits, uint64_t count)
{
    writer->pending |= bits << writer->count;
    writer->count += count;
    memcpy(writer->at, &writer->pending, sizeof writer->pending);
    writer->at += writer->count >> 3;
    writer->pending >>= writer->count & 56;
    writer->count &= 7;
}

/* Whether a group repeats the byte before it. */
static ALWAYS_INLINE bool is_run(const uint8_t *group)
{
    uint64_t words[GROUP / 8];
    memcpy(words, group, GROUP);
    const uint64_t repeated = group[-1] * UINT64_C(0x0101010101010101);
    return words[0] == repeated && words[1] == repeated && words[2] == repeated &&
           words[3] == repeated;
}

/* Every symbol in use gets a weight, since the sample may have missed it. */
static void weigh(const uint8_t *data, size_t size, uint32_t weights[SYMBOL_COUNT])
{
    const size_t step = (size / GROUP / SAMPLED_GROUPS | 1) * GROUP;
    uint32_t runs = 0;
    for (size_t symbol = 0; symbol < SYMBOL_COUNT; symbol++)
        weights[symbol] = symbol <= END_OF_BLOCK;
    for (size_t at = 1; at + GROUP <= size; at += step) {
        if (is_run(data + at))
            runs++;
        else
            for (size_t i = 0; i < GROUP; i++)
                weights[data[at + i]] += 2;
    }
    weights[SHORT_RUN] = weights[LONG_RUN] = runs / 4 + 1;
}

static int ascending(const void *a, const void *b)
{
    const uint64_t first = *(const uint64_t *)a;
    const uint64_t second = *(const uint64_t *)b;
    return (first > second) - (first < second);
}

/* Huffman's algorithm on two queues: leaves by weight, then the joined nodes, which are made in
 * that order too. Returns the longest length. */
static uint32_t find_lengths(const uint32_t weights[SYMBOL_COUNT], uint8_t lengths[SYMBOL_COUNT])
{
    uint64_t nodes[2 * SYMBOL_COUNT] = {0}; /* a weight above a leaf's symbol */
    size_t parents[2 * SYMBOL_COUNT] = {0};
    uint8_t depths[2 * SYMBOL_COUNT] = {0};
    size_t leaves = 0;
    for (size_t symbol = 0; symbol < SYMBOL_COUNT; symbol++)
        if (weights[symbol] > 0)
            nodes[leaves++] = (uint64_t)weights[symbol] << 16 | symbol;
    qsort(nodes, leaves, sizeof *nodes, ascending);
    const size_t root = 2 * leaves - 2;
    for (size_t made = leaves, leaf = 0, joined = leaves; made <= root; made++) {
        for (size_t i = 0; i < 2; i++) {
            const bool takes_leaf =
                leaf < leaves && (joined == made || nodes[leaf] >> 16 <= nodes[joined] >> 16);
            const size_t child = takes_leaf ? leaf++ : joined++;
            nodes[made] += nodes[child] >> 16 << 16;
            parents[child] = made;
        }
    }
    for (size_t node = root; node-- > 0;)
        depths[node] = (uint8_t)(depths[parents[node]] + 1);
    for (size_t leaf = 0; leaf < leaves; leaf++)
        lengths[nodes[leaf] & 0xFFFF] = depths[leaf];
    return depths[0];
}

static uint32_t reverse(uint32_t bits, uint32_t count)
{
    uint32_t reversed = 0;
    for (uint32_t i = 0; i < count; i++)
        reversed = reversed << 1 | (bits >> i & 1);
    return reversed;
}

static void make_code(uint32_t weights[SYMBOL_COUNT], struct code *code)
{
    /* Raising the rarest weights makes the tree shallower. */
    uint32_t least = 2 * GROUP * SAMPLED_GROUPS >> LONGEST_CODE;
    do {
        for (size_t symbol = 0; symbol < SYMBOL_COUNT; symbol++)
            if (weights[symbol] > 0 && weights[symbol] < least)
                weights[symbol] = least;
        least *= 2;
    } while (find_lengths(weights, code->lengths) > LONGEST_CODE);
    uint32_t next = 0;
    for (uint32_t length = 1; length <= LONGEST_CODE; length++, next <<= 1)
        for (size_t symbol = 0; symbol < SYMBOL_COUNT; symbol++)
            if (code->lengths[symbol] == length)
                code->bits[symbol] = (uint16_t)reverse(next++, length);
}

/* RFC 1951, 3.2.7. Each length is written in four plain bits, and two distances get one bit. */
static void put_header(struct bit_writer *writer, const struct code *code)
{
    put_bits(writer, 2 << 1, 3);
    put_bits(writer, SYMBOL_COUNT - 257, 5);
    put_bits(writer, 2 - 1, 5);
    put_bits(writer, 19 - 4, 4);
    for (size_t i = 0; i < 19; i++)
        put_bits(writer, i < 3 ? 0 : 4, 3); /* the three codes that repeat come first */
    for (size_t symbol = 0; symbol < SYMBOL_COUNT + 2; symbol++)
        put_bits(writer, reverse(symbol < SYMBOL_COUNT ? code->lengths[symbol] : 1, 4), 4);
}

static ALWAYS_INLINE void put_symbol(struct bit_writer *writer, const struct code *code,
                                     size_t symbol)
{
    put_bits(writer, code->bits[symbol], code->lengths[symbol]);
}

/* A pair is indexed as a little-endian number. */
static ALWAYS_INLINE void fill_pairs(const struct code *code, uint32_t *restrict pairs)
{
    uint32_t firsts[256];
    uint32_t scales[256];
    for (size_t first = 0; first < 256; first++) {
        firsts[first] = (uint32_t)code->bits[first] << PAIR_LENGTH_BITS | code->lengths[first];
        scales[first] = 1U << (PAIR_LENGTH_BITS + code->lengths[first]);
    }
    for (size_t second = 0; second < 256; second++, pairs += 256) {
        const uint32_t bits = code->bits[second];
        const uint32_t length = code->lengths[second];
        for (size_t first = 0; first < 256; first++)
            pairs[first] = firsts[first] + scales[first] * bits + length;
    }
}

/* Eight codes nearly always fit the writer together. */
static ALWAYS_INLINE void put_eight(struct bit_writer *writer, const uint32_t *pairs,
                                    const uint8_t *at)
{
    uint64_t bits[2];
    uint64_t counts[2];
    for (size_t i = 0; i < 2; i++) {
        const uint64_t first = pairs[bytes_get16_little(at + 4 * i)];
        const uint64_t second = pairs[bytes_get16_little(at + 4 * i + 2)];
        bits[i] = first >> PAIR_LENGTH_BITS | second >> PAIR_LENGTH_BITS << (first & 63);
        counts[i] = (first + second) & 63;
    }
    if (__builtin_expect(counts[0] + counts[1] <= WRITER_LIMIT, 1)) {
        put_bits(writer, bits[0] | bits[1] << counts[0], counts[0] + counts[1]);
    } else {
        put_bits(writer, bits[0], counts[0]);
        put_bits(writer, bits[1], counts[1]);
    }
}

/* After a length's extra bits comes a 0 for the distance 1. */
static ALWAYS_INLINE void put_run(struct bit_writer *writer, const struct code *code, size_t groups)
{
    for (; groups >= GROUPS_IN_LONG_RUN; groups -= GROUPS_IN_LONG_RUN) {
        put_symbol(writer, code, LONG_RUN);
        put_bits(writer, GROUPS_IN_LONG_RUN * GROUP - 227, 5 + 1);
    }
    for (; groups > 0; groups--) {
        put_symbol(writer, code, SHORT_RUN);
        put_bits(writer, GROUP - 31, 2 + 1);
    }
}

/* Writes whole groups from the second byte on, and returns where they end. */
static ALWAYS_INLINE size_t put_groups(struct bit_writer *shared, const struct code *code,
                                       uint32_t *pairs, const uint8_t *data, size_t size)
{
    struct bit_writer writer = *shared;
    bool has_pairs = false;
    size_t at = 1;
    while (at + GROUP <= size) {
        const size_t start = at;
        while (at + GROUP <= size && is_run(data + at))
            at += GROUP;
        put_run(&writer, code, (at - start) / GROUP);
        if (!has_pairs && at + GROUP <= size) {
            fill_pairs(code, pairs);
            has_pairs = true;
        }
        for (; at + GROUP <= size && !is_run(data + at); at += GROUP)
            for (size_t i = 0; i < GROUP; i += 8)
                put_eight(&writer, pairs, data + at + i);
    }
    *shared = writer;
    return at;
}

/* The same code, where shifts by a variable are one instruction. */
CPU_TARGET_AVX2 static size_t put_groups_avx2(struct bit_writer *writer, const struct code *code,
                                              uint32_t *pairs, const uint8_t *data, size_t size)
{
    return put_groups(writer, code, pairs, data, size);
}

void huffman_deflate(const uint8_t *data, size_t size, uint8_t *work, struct buffer *out)
{
    uint8_t *const start = buffer_reserve(out, size / 8 * LONGEST_CODE + HEADER_ROOM);
    if (!start || size == 0)
        return;
    uint32_t weights[SYMBOL_COUNT];
    struct code code = {0};
    weigh(data, size, weights);
    make_code(weights, &code);

    struct bit_writer writer = {.at = start};
    put_header(&writer, &code);
    put_symbol(&writer, &code, data[0]);
    size_t at = cpu_has_avx2() ? put_groups_avx2(&writer, &code, (void *)work, data, size)
                               : put_groups(&writer, &code, (void *)work, data, size);
    for (; at < size; at++)
        put_symbol(&writer, &code, data[at]);
    put_symbol(&writer, &code, END_OF_BLOCK);

    /* An empty stored block ends on a byte boundary. */
    put_bits(&writer, 0, 3);
    put_bits(&writer, 0, -writer.count & 7);
    put_bits(&writer, 0xFFFF0000, 32);
    out->size += (size_t)(writer.at - start);
}
