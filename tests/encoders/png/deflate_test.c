#include <sys/mman.h>
#include <zlib.h>

#include "encoders/png/deflate.h"
#include "tests/support/random.h"
#include "tests/support/unit.h"

enum { SIZE_LIMIT = 400 * 1000, KIND_COUNT = 5 };

/* Stretches of runs, noise, small residues, steeply skewed bytes, and copies. */
static void fill(uint64_t *seed, uint8_t *data, size_t size)
{
    const uint64_t only = random_below(seed, 2 * KIND_COUNT);
    for (size_t at = 0; at < size;) {
        const uint64_t kind = only < KIND_COUNT ? only : random_below(seed, KIND_COUNT);
        const uint8_t byte = (uint8_t)random_next(seed);
        for (uint64_t left = 1 + random_below(seed, 2U << random_below(seed, 14));
             left > 0 && at < size; left--, at++) {
            const uint64_t noise = random_next(seed);
            const uint8_t choices[KIND_COUNT] = {byte, (uint8_t)noise, (uint8_t)(noise % 5 - 2),
                                                 (uint8_t)__builtin_ctzll(noise | 1ULL << 40),
                                                 at > 99 ? data[at - 99] : (uint8_t)noise};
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

/* Deflates it as two pieces, and returns the size of the joined stream. */
static size_t round_trip(const uint8_t *data, size_t size, size_t cut, enum deflate_search search)
{
    uint8_t *work = malloc(deflate_work_size());
    struct buffer stream = {0};
    buffer_append(&stream, "\x78\x01", 2);
    deflate_piece(data, cut, search, work, &stream);
    deflate_piece(data + cut, size - cut, search, work, &stream);
    const uint32_t checksum = deflate_adler32_join(
        deflate_adler32(data, cut), deflate_adler32(data + cut, size - cut), size - cut);
    buffer_append(&stream,
                  (uint8_t[]){3, 0, checksum >> 24, checksum >> 16, checksum >> 8, checksum}, 6);
    assert_inflates_to(&stream, data, size);
    const size_t made = stream.size;
    buffer_finish(&stream);
    free(work);
    return made;
}

TEST(joined_pieces_inflate_to_their_input)
{
    uint64_t seed = 1;
    for (size_t round = 0; round < 600; round++) {
        const size_t size = 2 + (round < 300 ? round : random_below(&seed, SIZE_LIMIT - 2));
        uint8_t *data = malloc(size);
        assert_non_null(data);
        fill(&seed, data, size);
        round_trip(data, size, 1 + random_below(&seed, size - 1),
                   round % 4 ? DEFLATE_RUNS_ONLY : DEFLATE_MATCHES_IF_THEY_PAY);
        free(data);
    }
}

TEST(bytes_that_the_sample_missed_still_fit)
{
    static uint8_t data[SIZE_LIMIT];
    uint64_t seed = 2;
    for (size_t stride = 3; stride < 40; stride += 2) {
        for (size_t at = 1; at < sizeof data; at++)
            data[at] = (at - 1) / 32 % stride ? (uint8_t)random_next(&seed) : at % 2;
        round_trip(data, sizeof data, sizeof data - 1, DEFLATE_RUNS_ONLY);
    }
}

TEST(sixteen_even_symbols_take_about_four_bits_and_runs_almost_none)
{
    static uint8_t data[SIZE_LIMIT];
    uint64_t seed = 3;
    assert_in_range(round_trip(data, sizeof data, 1, DEFLATE_RUNS_ONLY), 1, sizeof data / 128);
    for (size_t at = 0; at < sizeof data; at++)
        data[at] = (uint8_t)random_below(&seed, 16);
    assert_in_range(round_trip(data, sizeof data, 1, DEFLATE_RUNS_ONLY), sizeof data / 2,
                    sizeof data / 200 * 103);
}

TEST(matches_are_sought_where_they_pay)
{
    static uint8_t data[SIZE_LIMIT / 3];
    uint64_t seed = 4;
    for (size_t at = 0; at < sizeof data; at++)
        data[at] = at < 999 ? (uint8_t)random_below(&seed, 16) : data[at - 999];
    assert_in_range(round_trip(data, sizeof data, 1, DEFLATE_MATCHES_IF_THEY_PAY), 1,
                    sizeof data / 4);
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
        round_trip(data, size, 1, DEFLATE_MATCHES_IF_THEY_PAY);
    }
}

TEST(what_the_working_memory_held_changes_no_byte)
{
    static uint8_t data[SIZE_LIMIT];
    uint8_t *work = malloc(deflate_work_size());
    uint64_t seed = 6;
    assert_non_null(work);
    for (size_t round = 0; round < 40; round++) {
        const size_t size = 1 + random_below(&seed, sizeof data >> round % 8);
        struct buffer streams[2] = {0};
        fill(&seed, data, size);
        for (size_t i = 0; i < 2; i++) {
            fill(&seed, work, deflate_work_size());
            deflate_piece(data, size, DEFLATE_MATCHES_IF_THEY_PAY, work, &streams[i]);
        }
        assert_int_equal(streams[0].size, streams[1].size);
        assert_memory_equal(streams[0].data, streams[1].data, streams[0].size);
        buffer_finish(&streams[0]);
        buffer_finish(&streams[1]);
    }
    free(work);
}

/* The text repeats from its third byte on. Enough places are tried to hit each of ISA-L's 8192
 * hash buckets, should the address pick one. */
TEST(where_the_working_memory_lies_changes_no_byte)
{
    static const uint8_t text[] = "abcdefgh 0123456789 cdefgh ABCDEFGHIJKLMNOPQRSTUVWXYZ";
    const size_t places = 16384;
    const size_t step = 65536;
    const size_t span = places * step + deflate_work_size();
    uint8_t *memory = mmap(NULL, span, PROT_READ | PROT_WRITE,
                           MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    assert_true(memory != MAP_FAILED);
    struct buffer first = {0};
    struct buffer other = {0};
    deflate_piece(text, sizeof text, DEFLATE_MATCHES_IF_THEY_PAY, memory, &first);
    for (size_t place = 1; place < places; place++) {
        buffer_clear(&other);
        deflate_piece(text, sizeof text, DEFLATE_MATCHES_IF_THEY_PAY, memory + place * step,
                      &other);
        assert_int_equal(other.size, first.size);
        assert_memory_equal(other.data, first.data, first.size);
        munmap(memory + (place - 1) * step, step);
    }
    munmap(memory + (places - 1) * step, step + deflate_work_size());
    buffer_finish(&first);
    buffer_finish(&other);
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
        cmocka_unit_test(what_the_working_memory_held_changes_no_byte),
        cmocka_unit_test(where_the_working_memory_lies_changes_no_byte),
        cmocka_unit_test(noise_around_a_plain_sample_still_fits),
        cmocka_unit_test(a_whole_stream_inflates_to_its_input),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
