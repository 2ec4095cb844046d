#include <zlib.h>

#include "encoders/png/deflate.h"
#include "encoders/png/literals.h"
#include "tests/support/random.h"
#include "tests/support/unit.h"

enum { SIZE_LIMIT = 400 * 1000, KIND_COUNT = 8 };

/* Stretches of runs, noise, small residues, steeply skewed bytes, copies, zeros, the residues of
 * 10-bit samples, and short words from a small stock. */
static void fill(uint64_t *seed, uint8_t *data, size_t size)
{
    const uint64_t only = random_below(seed, 2 * KIND_COUNT);
    for (size_t at = 0; at < size;) {
        const uint64_t kind = only < KIND_COUNT ? only : random_below(seed, KIND_COUNT);
        const uint8_t byte = (uint8_t)random_next(seed);
        for (uint64_t left = 1 + random_below(seed, 2U << random_below(seed, 14));
             left > 0 && at < size; left--, at++) {
            const uint64_t noise = random_next(seed);
            const uint8_t choices[KIND_COUNT] = {
                byte,
                (uint8_t)noise,
                (uint8_t)(noise % 5 - 2),
                (uint8_t)__builtin_ctzll(noise | 1ULL << 40),
                at > 99 ? data[at - 99] : (uint8_t)noise,
                0,
                (uint8_t)(at % 2 ? noise % 7 * 64 + noise / 7 % 3 - 1 : noise % 3 - 1),
                (uint8_t)(at % 12 ? data[at - 1] * 5U + 1 : noise % 64)};
            data[at] = choices[kind];
        }
    }
}

static void assert_inflates_to(const struct buffer *stream, const uint8_t *data, size_t size)
{
    static uint8_t inflated[SIZE_LIMIT];
    uLongf length = sizeof inflated;
    assert_false(stream->failed);
    assert_int_equal(uncompress(inflated, &length, stream->data, stream->size), Z_OK);
    assert_int_equal(length, size);
    assert_memory_equal(inflated, data, size);
}

/* The same bytes must come with and without vectors, and whatever the working memory held. */
static void put_piece(const struct match_source *source, struct buffer *stream)
{
    uint8_t *work = malloc(deflate_work_size());
    struct buffer plain = {0};
    assert_non_null(work);
    deflate_piece(source, CPU_PLAIN, work, &plain);
    for (enum cpu_level level = CPU_PLAIN; level <= cpu_level(true); level++) {
        struct buffer piece = {0};
        memset(work, 0x35 << level, deflate_work_size());
        deflate_piece(source, level, work, &piece);
        assert_int_equal(piece.size, plain.size);
        assert_memory_equal(piece.data, plain.data, plain.size);
        buffer_finish(&piece);
    }
    buffer_append(stream, plain.data, plain.size);
    buffer_finish(&plain);
    free(work);
}

/* Deflates it as two pieces, and returns the size of the joined stream. */
static size_t round_trip(struct match_source source, size_t cut)
{
    const uint8_t *data = source.data;
    const size_t size = source.size;
    struct buffer stream = {0};
    buffer_append(&stream, "\x78\x01", 2);
    source.size = cut;
    put_piece(&source, &stream);
    source.data += cut;
    source.size = size - cut;
    put_piece(&source, &stream);
    const uint32_t checksum = deflate_adler32_join(
        deflate_adler32(data, cut), deflate_adler32(data + cut, size - cut), size - cut);
    buffer_append(&stream,
                  (uint8_t[]){3, 0, checksum >> 24, checksum >> 16, checksum >> 8, checksum}, 6);
    assert_inflates_to(&stream, data, size);
    const size_t made = stream.size;
    buffer_finish(&stream);
    return made;
}

/* The size of a stream for bytes that are not in rows. */
static size_t deflated_size(const uint8_t *data, size_t size, bool runs_only)
{
    return round_trip((struct match_source){data, size, 0, 1, runs_only}, 1);
}

TEST(joined_pieces_inflate_to_their_input)
{
    uint64_t seed = 1;
    for (size_t round = 0; round < 600; round++) {
        const size_t size = 2 + (round < 300 ? round : random_below(&seed, SIZE_LIMIT - 2));
        uint8_t *data = malloc(size);
        assert_non_null(data);
        fill(&seed, data, size);
        const size_t pixel_size = (size_t[]){1, 3, 6}[round % 3];
        const size_t row_size =
            pixel_size == 1 ? 0 : 1 + pixel_size * (1 + random_below(&seed, 1U << round % 11));
        round_trip((struct match_source){data, size, row_size, pixel_size, round % 4 == 0},
                   1 + random_below(&seed, size - 1));
        free(data);
    }
}

TEST(bytes_that_the_sample_missed_still_fit)
{
    static uint8_t data[SIZE_LIMIT];
    uint64_t seed = 2;
    for (size_t stride = 3; stride < 60; stride += 2) {
        for (size_t at = 1; at < sizeof data; at++)
            data[at] = (at - 1) / 32 % stride ? (uint8_t)random_next(&seed) : at % 2;
        round_trip((struct match_source){data, sizeof data, 0, 1, true}, sizeof data - 1);
    }
}

TEST(sixteen_even_symbols_take_about_four_bits_and_runs_almost_none)
{
    static uint8_t data[SIZE_LIMIT];
    uint64_t seed = 3;
    assert_in_range(deflated_size(data, sizeof data, true), 1, sizeof data / 128);
    for (size_t at = 0; at < sizeof data; at++)
        data[at] = (uint8_t)random_below(&seed, 16);
    assert_in_range(deflated_size(data, sizeof data, true), sizeof data / 2,
                    sizeof data / 200 * 103);
}

TEST(matches_are_sought_where_they_pay)
{
    static uint8_t data[SIZE_LIMIT / 3];
    uint64_t seed = 4;
    for (size_t at = 0; at < sizeof data; at++)
        data[at] = at < 999 ? (uint8_t)random_below(&seed, 16) : data[at - 999];
    assert_in_range(deflated_size(data, sizeof data, false), 1, sizeof data / 4);
}

TEST(noise_around_a_plain_sample_still_fits)
{
    static uint8_t data[SIZE_LIMIT];
    uint64_t seed = 7;
    for (size_t size = 2; size < sizeof data; size += 1 + size / 8) {
        for (size_t at = 0; at < size; at++)
            data[at] = (uint8_t)random_next(&seed);
        if (size > 131072)
            memset(data + size / 2, 0, 32768);
        deflated_size(data, size, false);
    }
}

/* RFC 1951 spells 258 bytes in two bits at best. */
TEST(a_void_takes_little_more_than_deflate_must)
{
    static const uint8_t data[SIZE_LIMIT];
    assert_in_range(deflated_size(data, sizeof data, false), 1, sizeof data / 1032 + 80);
}

TEST(runs_of_every_length_around_the_longest_copy_inflate)
{
    static uint8_t data[2000];
    for (size_t length = 200; length < 1100; length++) {
        memset(data, 0, sizeof data);
        data[40] = data[41 + length] = 1;
        deflated_size(data, 42 + length + length % 2 * 40, length % 3 == 0);
    }
}

TEST(more_matches_than_a_block_holds_inflate)
{
    static uint8_t data[SIZE_LIMIT];
    uint64_t seed = 8;
    for (size_t at = 0; at < sizeof data; at++)
        data[at] = (uint8_t)(at % 16 ? data[at - 1] * 5U + 1 : random_below(&seed, 64));
    assert_true(sizeof data / 16 > MATCH_LIST_LIMIT);
    assert_in_range(deflated_size(data, sizeof data, false), 1, sizeof data / 5);
}

/* Else dense pictures would silently take the plain loop. */
TEST(the_codes_of_grainy_samples_fit_the_vector_tables)
{
    uint16_t leaders[HUFFMAN_SYMBOL_LIMIT];
    uint64_t seed = 9;
    literals_list_leaders(leaders);
    for (uint32_t spread = 2; spread < 40000; spread += 1 + spread / 4) {
        uint32_t weights[HUFFMAN_SYMBOL_LIMIT] = {[256] = 200};
        for (size_t byte = 0; byte < 256; byte++)
            weights[byte] = 1;
        for (size_t i = 0; i < 4096; i++) {
            const uint64_t rise = random_below(&seed, spread);
            const uint64_t step = rise - random_below(&seed, spread);
            const uint16_t residue = (uint16_t)(step * (spread < 50 ? 64 : 1));
            weights[residue >> 8] += 90;
            weights[residue & 0xFF] += 90;
        }
        struct huffman_code code;
        struct literal_tables tables;
        huffman_make_tied(weights, leaders, &code);
        assert_true(literals_prepare(&code, weights, &tables));
    }
}

TEST(a_whole_stream_inflates_to_its_input)
{
    static uint8_t data[SIZE_LIMIT];
    uint64_t seed = 5;
    for (size_t round = 0; round < 40; round++) {
        const size_t size = 1 + random_below(&seed, sizeof data);
        struct buffer stream = {0};
        if (round > 0)
            fill(&seed, data, size);
        deflate_whole(data, size, &stream);
        assert_inflates_to(&stream, data, size);
        buffer_finish(&stream);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(joined_pieces_inflate_to_their_input),
        cmocka_unit_test(bytes_that_the_sample_missed_still_fit),
        cmocka_unit_test(sixteen_even_symbols_take_about_four_bits_and_runs_almost_none),
        cmocka_unit_test(matches_are_sought_where_they_pay),
        cmocka_unit_test(a_void_takes_little_more_than_deflate_must),
        cmocka_unit_test(runs_of_every_length_around_the_longest_copy_inflate),
        cmocka_unit_test(more_matches_than_a_block_holds_inflate),
        cmocka_unit_test(the_codes_of_grainy_samples_fit_the_vector_tables),
        cmocka_unit_test(noise_around_a_plain_sample_still_fits),
        cmocka_unit_test(a_whole_stream_inflates_to_its_input),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
