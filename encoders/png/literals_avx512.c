/* Sixty-four literals at a time, with no scalar step for each word of codes. */
#include "encoders/png/literals.h"

#ifdef __x86_64__

#include <immintrin.h>

#include "core/base/cpu.h"

enum { GROUP = 64, BATCH = 32 * GROUP, WORD_LIMIT = 57 };

/* Eight words of eight codes each, the first code highest and every bit inverted, as ranks are. */
struct group {
    __m512i words, counts;
};

static CPU_INLINE_AVX512 __m512i look_up(const uint8_t table[256], __m512i bytes, __mmask64 is_high)
{
    return _mm512_mask_blend_epi8(
        is_high,
        _mm512_permutex2var_epi8(_mm512_loadu_si512(table), bytes, _mm512_loadu_si512(table + 64)),
        _mm512_permutex2var_epi8(_mm512_loadu_si512(table + 128), bytes,
                                 _mm512_loadu_si512(table + 192)));
}

/* False if the codes are too long for it. */
static CPU_INLINE_AVX512 bool join(const struct literal_tables *tables, const uint8_t *data,
                                   struct group *group)
{
    const __m512i bytes = _mm512_loadu_si512(data);
    const __mmask64 is_high = _mm512_movepi8_mask(bytes);
    const __m512i lengths = look_up(tables->lengths, bytes, is_high);
    const __m512i ranks = look_up(tables->ranks, bytes, is_high);
    const __m512i pair_counts = _mm512_maddubs_epi16(lengths, _mm512_set1_epi8(1));
    const __m512i four_counts = _mm512_madd_epi16(pair_counts, _mm512_set1_epi16(1));
    const __m512i first = _mm512_set1_epi32(0xFF);
    const __m512i second = _mm512_set4_epi32(-243, -247, -251, -255); /* picks one byte of four */
    const __m512i third = _mm512_set4_epi32(-242, -246, -250, -254);
    const __m512i front = _mm512_sllv_epi32(ranks & first, _mm512_shuffle_epi8(lengths, second)) |
                          _mm512_shuffle_epi8(ranks, second);
    const __m512i back =
        _mm512_sllv_epi32(_mm512_shuffle_epi8(ranks, third), _mm512_srli_epi32(lengths, 24)) |
        _mm512_srli_epi32(ranks, 24);
    const __m512i fours = _mm512_sllv_epi32(front, _mm512_srli_epi32(pair_counts, 16)) | back;
    group->words = _mm512_sllv_epi64(fours & _mm512_set1_epi64(UINT32_MAX),
                                     _mm512_srli_epi64(four_counts, 32)) |
                   _mm512_srli_epi64(fours, 32);
    group->counts = _mm512_sad_epu8(lengths, _mm512_setzero_si512());
    return _kortestz_mask16_u8(
        _mm512_cmpgt_epi32_mask(four_counts, _mm512_set1_epi32(32)),
        _mm512_cmpgt_epi32_mask(group->counts, _mm512_set1_epi32(WORD_LIMIT)));
}

static CPU_INLINE_AVX512 __m512i running_sums(__m512i counts)
{
    const __m512i zero = _mm512_setzero_si512();
    counts = _mm512_add_epi64(counts, _mm512_alignr_epi64(counts, zero, 7));
    counts = _mm512_add_epi64(counts, _mm512_alignr_epi64(counts, zero, 6));
    return _mm512_add_epi64(counts, _mm512_alignr_epi64(counts, zero, 4));
}

/* Each word takes over the unfinished byte of the one before, which has eight bits at least and so
 * holds all of that byte. The finished bytes of all eight are then drawn together. */
static CPU_INLINE_AVX512 void pack(struct bit_writer *writer, const struct group *groups,
                                   size_t count)
{
    const __m512i seven = _mm512_set1_epi64(7);
    const __m512i last_first = _mm512_set4_epi32(0x08090A0B, 0x0C0D0E0F, 0x00010203, 0x04050607);
    const __m512i lowest = _mm512_set4_epi32(0x08080808, 0x08080808, 0, 0);
    const __m512i byte_ends = _mm512_set1_epi64(0x4038302820181008);
    const __m512i turning = _mm512_set1_epi64(INT64_MIN | 0x0040201008040201);
    __m512i before =
        _mm512_set1_epi64(bits_reversed(~(uint32_t)writer->pending, (uint32_t)writer->count));
    __m512i position = _mm512_set1_epi64((int64_t)writer->count);
    uint8_t *at = writer->at;
    for (size_t i = 0; i < count; i++) {
        const struct group group = groups[i];
        const __m512i sums = running_sums(group.counts);
        const __m512i unfinished =
            _mm512_add_epi64(_mm512_sub_epi64(sums, group.counts), position) & seven;
        const __m512i filled = _mm512_add_epi64(unfinished, group.counts);
        const __m512i placed = _mm512_shrdv_epi64(
            _mm512_sllv_epi64(group.words, _mm512_sub_epi64(_mm512_set1_epi64(64), group.counts)),
            _mm512_alignr_epi64(group.words, before, 7), unfinished);
        const __mmask64 finished =
            _mm512_cmpge_epu8_mask(_mm512_shuffle_epi8(filled, lowest), byte_ends);
        const __m512i bytes =
            _mm512_gf2p8affine_epi64_epi8(_mm512_shuffle_epi8(placed, last_first), turning, 0xFF);
        /* Merging spares Zen a false wait for the register's last value. */
        _mm512_storeu_si512(at, _mm512_mask_compress_epi8(bytes, finished, bytes));
        at += __builtin_popcountll(finished);
        position = _mm512_add_epi64(position, _mm512_permutexvar_epi64(seven, sums));
        before = group.words;
    }
    writer->at = at;
    writer->count = (uint64_t)position[0] % 8;
    writer->pending = bits_reversed(~(uint32_t)before[7], (uint32_t)writer->count);
}

CPU_TARGET_AVX512 size_t literals_put_avx512(struct bit_writer *writer,
                                             const struct literal_tables *tables,
                                             const uint8_t *data, size_t size)
{
    size -= size % GROUP;
    for (size_t at = 0; at < size;) {
        struct group groups[BATCH / GROUP];
        const size_t end = size - at < BATCH ? size : at + BATCH;
        size_t count = 0;
        for (; at < end && join(tables, data + at, &groups[count]); at += GROUP)
            count++;
        if (count > 0)
            pack(writer, groups, count);
        if (at < end) {
            struct bit_writer own = *writer; /* stays in registers */
            literals_put_plain(&own, tables->code, data + at, GROUP);
            *writer = own;
            at += GROUP;
        }
    }
    return size;
}

#else

size_t literals_put_avx512(struct bit_writer *writer, const struct literal_tables *tables,
                           const uint8_t *data, size_t size)
{
    (void)writer, (void)tables, (void)data, (void)size;
    return 0;
}

#endif
