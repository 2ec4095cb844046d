#include "encoders/png/inflate.h"

#include <string.h>

#include "core/base/cpu.h"

#define ALWAYS_INLINE __attribute__((always_inline)) inline

enum {
    /* RFC 1951, 3.2.5 to 3.2.7. */
    END_OF_BLOCK = 256,
    LENGTH_SYMBOLS = 286,
    DISTANCE_SYMBOLS = 30,
    HEADER_SYMBOLS = 19,
    LONGEST_CODE = 15,
    NO_SYMBOL = 0xFFF,

    TABLE_BITS = 11,
    TABLE_SIZE = 1 << TABLE_BITS,
    STEP_LITERALS = 6,
    /* A refill gives at least 56 bits. */
    STEPS_A_REFILL = 56 / TABLE_BITS,
    FREE_BLOCKS = 4,
    BYTES_A_BLOCK = 2048,
};

/* Bits beyond the end read as 0, and `at` goes on counting. */
struct bit_reader {
    const uint8_t *data;
    size_t size, at;
    uint64_t bits;
    uint64_t count; /* only its low six bits matter, so that a whole step can be subtracted */
};

struct code {
    uint16_t table[TABLE_SIZE]; /* a symbol times 16, plus its length; 0 for a longer one */
    uint16_t counts[LONGEST_CODE + 1];
    uint16_t sorted[LENGTH_SYMBOLS];
};

struct block {
    struct code lengths, distances;
    /* From the lowest byte: the bits that some literals take, their number, and the literals. */
    uint64_t steps[TABLE_SIZE];
};

static ALWAYS_INLINE void refill(struct bit_reader *in)
{
    uint64_t word = 0;
    if (__builtin_expect(in->at + sizeof word <= in->size, 1))
        memcpy(&word, in->data + in->at, sizeof word);
    else
        for (size_t i = in->size; i > in->at; i--)
            word = word << 8 | in->data[i - 1];
    in->bits |= word << (in->count & 63);
    in->at += 7 - (in->count >> 3 & 7);
    in->count |= 56;
}

static ALWAYS_INLINE uint32_t take(struct bit_reader *in, uint32_t count)
{
    const uint32_t value = (uint32_t)in->bits & ((1U << count) - 1);
    in->bits >>= count;
    in->count -= count;
    return value;
}

static size_t bits_taken(const struct bit_reader *in)
{
    return 8 * in->at - (in->count & 63);
}

/* The code that follows, where both are written with their first bit lowest. */
static uint32_t next_code(uint32_t code, uint32_t length)
{
    uint32_t bit = 1U << (length - 1);
    for (; code & bit; bit >>= 1)
        code ^= bit;
    return code | bit;
}

/* Like zlib, takes an incomplete code only if it has at most one symbol, of one bit. */
static bool make_code(const uint8_t *lengths, uint32_t count, struct code *code)
{
    memset(code, 0, sizeof *code);
    uint32_t next = 0;
    uint32_t used = 0;
    int32_t left = 1;
    for (uint32_t length = 1; length <= LONGEST_CODE; length++) {
        left *= 2;
        for (uint32_t symbol = 0; symbol < count; symbol++) {
            if (lengths[symbol] != length)
                continue;
            if (--left < 0)
                return false;
            code->counts[length]++;
            code->sorted[used++] = (uint16_t)symbol;
            for (uint32_t at = next; length <= TABLE_BITS && at < TABLE_SIZE; at += 1U << length)
                code->table[at] = (uint16_t)(symbol << 4 | length);
            next = next_code(next, length);
        }
    }
    return left == 0 || used == code->counts[1];
}

/* As an entry of the table, by a walk down the lengths. */
static uint32_t find_long_symbol(const struct code *code, uint64_t bits)
{
    uint32_t place = 0;
    uint32_t before = 0;
    for (uint32_t length = 1; length <= LONGEST_CODE; length++, bits >>= 1) {
        place = place << 1 | (bits & 1);
        if (place < code->counts[length])
            return (uint32_t)code->sorted[before + place] << 4 | length;
        place -= code->counts[length];
        before += code->counts[length];
    }
    return NO_SYMBOL << 4;
}

static ALWAYS_INLINE uint32_t take_symbol(struct bit_reader *in, const struct code *code)
{
    uint32_t entry = code->table[in->bits % TABLE_SIZE];
    if (entry == 0)
        entry = find_long_symbol(code, in->bits);
    take(in, entry & 15);
    return entry >> 4;
}

static void make_steps(struct block *block)
{
    for (uint32_t index = 0; index < TABLE_SIZE; index++) {
        uint64_t step = 0;
        for (uint32_t i = 0; i < STEP_LITERALS; i++) {
            const uint32_t entry = block->lengths.table[index >> (step & 63)];
            if (entry == 0 || entry >> 4 >= END_OF_BLOCK || (step & 63) + (entry & 15) > TABLE_BITS)
                break;
            step += (uint64_t)(entry >> 4) << (16 + 8 * i) | 1 << 8 | (entry & 15);
        }
        block->steps[index] = step;
    }
}

static bool read_codes(struct bit_reader *in, struct block *block)
{
    static const uint8_t order[HEADER_SYMBOLS] = {16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                                  11, 4,  12, 3, 13, 2, 14, 1, 15};
    const uint32_t length_count = 257 + take(in, 5);
    const uint32_t distance_count = 1 + take(in, 5);
    const uint32_t header_count = 4 + take(in, 4);
    const uint32_t total = length_count + distance_count;
    uint8_t lengths[LENGTH_SYMBOLS + DISTANCE_SYMBOLS] = {0};
    for (uint32_t i = 0; i < header_count; i++) {
        refill(in);
        lengths[order[i]] = (uint8_t)take(in, 3);
    }
    if (length_count > LENGTH_SYMBOLS || distance_count > DISTANCE_SYMBOLS ||
        !make_code(lengths, HEADER_SYMBOLS, &block->lengths))
        return false;
    for (uint32_t at = 0; at < total;) {
        refill(in);
        const uint32_t symbol = take_symbol(in, &block->lengths);
        const uint32_t times = symbol < 16    ? 1
                               : symbol == 16 ? 3 + take(in, 2)
                               : symbol == 17 ? 3 + take(in, 3)
                                              : 11 + take(in, 7);
        if (symbol == NO_SYMBOL || (symbol == 16 && at == 0) || times > total - at)
            return false;
        memset(lengths + at, symbol < 16 ? (int)symbol : symbol == 16 ? lengths[at - 1] : 0, times);
        at += times;
    }
    if (!make_code(lengths, length_count, &block->lengths) ||
        !make_code(lengths + length_count, distance_count, &block->distances))
        return false;
    make_steps(block);
    return true;
}

enum stream_state { BETWEEN_BLOCKS, IN_BLOCK, ENDED, FAILED };

struct stream {
    struct bit_reader in;
    uint8_t *start, *at, *end;
    enum stream_state state;
    size_t blocks_left;
};

static ALWAYS_INLINE void repeat(uint8_t *at, size_t distance, size_t length)
{
    const uint8_t *from = at - distance;
    if (distance == 1) {
        for (size_t i = 0; i < length; i += 32)
            memset(at + i, *from, 32);
        return;
    }
    /* Each copy doubles a short pattern, until a whole word of it lies behind. */
    for (const uint8_t *end = at + length; at < end;) {
        uint64_t word;
        memcpy(&word, from, sizeof word);
        memcpy(at, &word, sizeof word);
        const size_t behind = (size_t)(at - from);
        at += behind < sizeof word ? behind : sizeof word;
        from += behind < sizeof word ? 0 : sizeof word;
    }
}

/* Lengths and distances both start with plain values, then come in groups that share a number of
 * extra bits. */
static ALWAYS_INLINE uint32_t take_value(struct bit_reader *in, uint32_t symbol, uint32_t group)
{
    if (symbol < 2 * group)
        return symbol;
    const uint32_t extra = symbol / group - 1;
    return ((group + symbol % group) << extra) + take(in, extra);
}

static ALWAYS_INLINE enum stream_state take_any_symbol(struct stream *stream,
                                                       const struct block *block)
{
    struct bit_reader *in = &stream->in;
    refill(in);
    const uint32_t symbol = take_symbol(in, &block->lengths);
    if (symbol < END_OF_BLOCK) {
        *stream->at++ = (uint8_t)symbol;
        return IN_BLOCK;
    }
    if (symbol == END_OF_BLOCK || symbol == NO_SYMBOL)
        return symbol == END_OF_BLOCK ? BETWEEN_BLOCKS : FAILED;
    const uint32_t length = symbol == 285 ? 258 : 3 + take_value(in, symbol - 257, 4);
    const uint32_t far = take_symbol(in, &block->distances);
    const size_t distance = far == NO_SYMBOL ? SIZE_MAX : 1 + take_value(in, far, 2);
    if (distance > (size_t)(stream->at - stream->start))
        return FAILED;
    repeat(stream->at, distance, length);
    stream->at += length;
    return IN_BLOCK;
}

/* Takes what one refill holds, and tells whether the block goes on. */
static ALWAYS_INLINE bool take_some(struct stream *stream, const struct block *block)
{
    struct bit_reader *in = &stream->in;
    uint64_t step = 0;
    refill(in);
    /* At anything but a short literal, a step is 0 and does nothing. */
#pragma GCC unroll 8
    for (size_t i = 0; i < STEPS_A_REFILL; i++) {
        step = block->steps[in->bits % TABLE_SIZE];
        in->bits >>= step & 63;
        in->count -= step;
        memcpy(stream->at, &(uint64_t){step >> 16}, sizeof step);
        stream->at += (uint8_t)(step >> 8);
    }
    const enum stream_state state =
        __builtin_expect(step != 0, 1) ? IN_BLOCK : take_any_symbol(stream, block);
    if (__builtin_expect(state == IN_BLOCK && stream->at <= stream->end, 1))
        return true;
    stream->state = stream->at <= stream->end ? state : FAILED;
    return false;
}

/* Until a block ends. The copies can stay in registers. */
static ALWAYS_INLINE void take_blocks(struct stream streams[2], const struct block blocks[2])
{
    if (streams[0].state == IN_BLOCK && streams[1].state == IN_BLOCK) {
        struct stream first = streams[0];
        struct stream second = streams[1];
        while (take_some(&first, &blocks[0]) && take_some(&second, &blocks[1]))
            continue;
        streams[0] = first;
        streams[1] = second;
    } else {
        const size_t index = streams[1].state == IN_BLOCK;
        struct stream only = streams[index];
        while (take_some(&only, &blocks[index]))
            continue;
        streams[index] = only;
    }
}

/* The same code, where shifts by a variable are one instruction. */
CPU_TARGET_AVX2 static void take_blocks_avx2(struct stream streams[2], const struct block blocks[2])
{
    take_blocks(streams, blocks);
}

static bool take_stored(struct stream *stream)
{
    struct bit_reader *in = &stream->in;
    struct cursor rest = {in->data, in->size};
    cursor_take(&rest, (bits_taken(in) + 7) / 8);
    const uint16_t length = __builtin_bswap16((uint16_t)cursor_uint(&rest, 2));
    const uint16_t inverse = __builtin_bswap16((uint16_t)cursor_uint(&rest, 2));
    const struct cursor bytes = cursor_take(&rest, length);
    if (bytes.overrun || (length ^ inverse) != UINT16_MAX || length > stream->end - stream->at)
        return false;
    memcpy(stream->at, bytes.data, length);
    stream->at += length;
    *in = (struct bit_reader){in->data, in->size, in->size - rest.size};
    return true;
}

static enum stream_state begin_block(struct stream *stream, struct block *block)
{
    enum { STORED = 0 << 1, DYNAMIC = 2 << 1 };
    struct bit_reader *in = &stream->in;
    if (bits_taken(in) >= 8 * in->size)
        return bits_taken(in) == 8 * in->size ? ENDED : FAILED;
    refill(in);
    const uint32_t kind = take(in, 3);
    if (kind == STORED)
        return take_stored(stream) ? BETWEEN_BLOCKS : FAILED;
    return kind == DYNAMIC && stream->blocks_left-- > 0 && read_codes(in, block) ? IN_BLOCK
                                                                                 : FAILED;
}

void inflate_two(struct inflate_job jobs[2])
{
    struct stream streams[2];
    struct block blocks[2];
    for (size_t i = 0; i < 2; i++)
        streams[i] = (struct stream){
            .in = {jobs[i].piece.data, jobs[i].piece.size},
            .start = jobs[i].out,
            .at = jobs[i].out,
            .end = jobs[i].out + jobs[i].size,
            .blocks_left = FREE_BLOCKS + jobs[i].piece.size / BYTES_A_BLOCK,
        };
    for (;;) {
        for (size_t i = 0; i < 2; i++)
            while (streams[i].state == BETWEEN_BLOCKS)
                streams[i].state = begin_block(&streams[i], &blocks[i]);
        if (streams[0].state != IN_BLOCK && streams[1].state != IN_BLOCK)
            break;
        if (cpu_has_avx2())
            take_blocks_avx2(streams, blocks);
        else
            take_blocks(streams, blocks);
    }
    for (size_t i = 0; i < 2; i++) {
        jobs[i].size = (size_t)(streams[i].at - streams[i].start);
        jobs[i].ok = streams[i].state == ENDED;
    }
}
