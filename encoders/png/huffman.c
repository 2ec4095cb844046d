#include "encoders/png/huffman.h"

#include <stdbool.h>

#include "encoders/png/bit_writer.h"

/* A leaf is a weight above its symbol. */
enum { SYMBOL_BITS = 16, SYMBOL_MASK = (1 << SYMBOL_BITS) - 1 };

/* Shell's sort. qsort takes longer than the rest of a code. */
static void sort(uint64_t *leaves, size_t count)
{
    static const size_t gaps[] = {57, 23, 10, 4, 1};
    for (size_t round = 0; round < sizeof gaps / sizeof *gaps; round++) {
        const size_t gap = gaps[round];
        for (size_t i = gap; i < count; i++) {
            const uint64_t leaf = leaves[i];
            size_t at = i;
            for (; at >= gap && leaves[at - gap] > leaf; at -= gap)
                leaves[at] = leaves[at - gap];
            leaves[at] = leaf;
        }
    }
}

/* Huffman's algorithm on two queues: the sorted leaves, none lighter than `least`, then the joined
 * nodes, which are made in order too. Returns the longest length. */
static uint32_t grow_tree(const uint64_t *leaves, size_t count, uint64_t least, uint8_t *lengths)
{
    uint64_t weights[2 * HUFFMAN_SYMBOL_LIMIT] = {0};
    uint16_t parents[2 * HUFFMAN_SYMBOL_LIMIT] = {0};
    uint8_t depths[2 * HUFFMAN_SYMBOL_LIMIT] = {0};
    for (size_t leaf = 0; leaf < count; leaf++)
        weights[leaf] = leaves[leaf] >> SYMBOL_BITS > least ? leaves[leaf] >> SYMBOL_BITS : least;
    const size_t root = 2 * count - 2;
    for (size_t made = count, leaf = 0, joined = count; made <= root; made++) {
        for (size_t i = 0; i < 2; i++) {
            const bool takes_leaf =
                leaf < count && (joined == made || weights[leaf] <= weights[joined]);
            const size_t child = takes_leaf ? leaf++ : joined++;
            weights[made] += weights[child];
            parents[child] = (uint16_t)made;
        }
    }
    for (size_t node = root; node-- > 0;)
        depths[node] = (uint8_t)(depths[parents[node]] + 1);
    for (size_t leaf = 0; leaf < count; leaf++)
        lengths[leaves[leaf] & SYMBOL_MASK] = depths[leaf];
    return depths[0];
}

static void find_lengths(const uint32_t *weights, size_t count, uint32_t longest,
                         struct huffman_code *code)
{
    uint64_t leaves[HUFFMAN_SYMBOL_LIMIT];
    size_t used = 0;
    uint64_t total = 0;
    for (size_t symbol = 0; symbol < count; symbol++) {
        if (weights[symbol] > 0)
            leaves[used++] = (uint64_t)weights[symbol] << SYMBOL_BITS | symbol;
        total += weights[symbol];
    }
    for (size_t symbol = 0; used < 2; symbol++)
        if (weights[symbol] == 0)
            leaves[used++] = symbol;
    sort(leaves, used);
    *code = (struct huffman_code){0};
    /* Raising the rarest weights makes the tree shallower. */
    uint64_t least = (total >> longest) + 1;
    while (grow_tree(leaves, used, least, code->lengths) > longest)
        least += least / 2 + 1;
}

static void number(struct huffman_code *code, size_t count)
{
    uint32_t counts[HUFFMAN_LONGEST + 1] = {0};
    uint32_t next[HUFFMAN_LONGEST + 1] = {0};
    for (size_t symbol = 0; symbol < count; symbol++)
        counts[code->lengths[symbol]]++;
    for (size_t length = 2; length <= HUFFMAN_LONGEST; length++)
        next[length] = (next[length - 1] + counts[length - 1]) << 1;
    for (size_t symbol = 0; symbol < count; symbol++) {
        const uint32_t length = code->lengths[symbol];
        code->bits[symbol] = (uint16_t)bits_reversed(next[length]++, length);
    }
}

void huffman_make(const uint32_t *weights, size_t count, uint32_t longest,
                  struct huffman_code *code)
{
    find_lengths(weights, count, longest, code);
    number(code, count);
}

/* Neighbouring symbols with one length and one weight each. */
struct tie {
    uint32_t first, count, weight, length;
};

/* Room is counted in codes of the longest length. */
enum { ALL_ROOM = 1 << HUFFMAN_LONGEST };

/* It is also what one bit less would add. */
static uint32_t room_of(const struct tie *tie)
{
    return tie->count << (HUFFMAN_LONGEST - tie->length);
}

/* Lengthens the ties that lose least until `used` room fits, and returns what is then spare. */
static uint32_t take_back(struct tie *ties, size_t count, uint32_t used)
{
    while (used > ALL_ROOM) {
        struct tie *best = ties;
        uint64_t best_loss = UINT64_MAX;
        for (struct tie *tie = ties; tie < ties + count; tie++) {
            if (tie->length == HUFFMAN_LONGEST)
                continue;
            const uint32_t freed = room_of(tie) / 2;
            const uint64_t loss = (uint64_t)tie->weight * tie->count * ALL_ROOM /
                                  (freed < used - ALL_ROOM ? freed : used - ALL_ROOM);
            if (loss < best_loss) {
                best = tie;
                best_loss = loss;
            }
        }
        best->length++;
        used -= room_of(best);
    }
    return ALL_ROOM - used;
}

/* Shortens the ties that gain most from `spare` room, and returns what no tie could use. */
static uint32_t hand_out(struct tie *ties, size_t count, uint32_t spare)
{
    for (;;) {
        struct tie *best = NULL;
        uint64_t best_gain = 0;
        for (struct tie *tie = ties; tie < ties + count; tie++) {
            const uint64_t gain = (uint64_t)tie->weight << tie->length;
            if (gain > best_gain && tie->length > 1 && room_of(tie) <= spare) {
                best = tie;
                best_gain = gain;
            }
        }
        if (!best)
            return spare;
        spare -= room_of(best);
        best->length--;
    }
}

void huffman_make_tied(const uint32_t *weights, const uint16_t *leaders, struct huffman_code *code)
{
    struct tie ties[HUFFMAN_SYMBOL_LIMIT];
    uint32_t means[HUFFMAN_SYMBOL_LIMIT];
    size_t count = 0;
    for (uint32_t first = 0, end = 0; first < HUFFMAN_SYMBOL_LIMIT; first = end) {
        uint64_t sum = weights[end++];
        for (; end < HUFFMAN_SYMBOL_LIMIT && leaders[end] == first; end++)
            sum += weights[end];
        const uint32_t mean = (uint32_t)(sum / (end - first));
        for (uint32_t symbol = first; symbol < end; symbol++)
            means[symbol] = mean;
        if (mean > 0)
            ties[count++] = (struct tie){first, end - first, mean};
    }
    find_lengths(means, HUFFMAN_SYMBOL_LIMIT, HUFFMAN_LONGEST, code);

    struct huffman_code tied = {0};
    uint32_t used = 0;
    for (struct tie *tie = ties; tie < ties + count; tie++) {
        tie->length = code->lengths[tie->first + tie->count / 2];
        used += room_of(tie);
    }
    uint32_t spare = hand_out(ties, count, take_back(ties, count, used));
    for (const struct tie *tie = ties; tie < ties + count; tie++)
        memset(tied.lengths + tie->first, (int)tie->length, tie->count);
    /* Decoders want a complete code, so what is left goes to symbols that never occur. */
    for (size_t symbol = 0; symbol < HUFFMAN_SYMBOL_LIMIT && spare > 0; symbol++) {
        if (means[symbol] == 0) {
            tied.lengths[symbol] = (uint8_t)(HUFFMAN_LONGEST - __builtin_ctz(spare));
            spare &= spare - 1;
        }
    }
    if (spare == 0)
        *code = tied;
    number(code, HUFFMAN_SYMBOL_LIMIT);
}
