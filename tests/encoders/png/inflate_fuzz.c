/* Whatever inflate_two takes, zlib takes too, and gives the same bytes. */
#include <string.h>

#define ZLIB_CONST
#include <zlib.h>

#include "encoders/png/inflate.h"
#include "tests/support/fuzz.h"
#include "tests/support/random.h"

enum { ROOM = 6000 };

static void require_as_zlib(const struct inflate_job *job)
{
    uint8_t theirs[ROOM + 1];
    z_stream stream = {.next_in = job->piece.data,
                       .avail_in = (uInt)job->piece.size,
                       .next_out = theirs,
                       .avail_out = sizeof theirs};
    REQUIRE(inflateInit2(&stream, -MAX_WBITS) == Z_OK);
    REQUIRE(job->piece.size == 0 ||
            (inflate(&stream, Z_SYNC_FLUSH) == Z_OK && stream.avail_in == 0));
    REQUIRE(stream.total_out == job->size && memcmp(job->out, theirs, job->size) == 0);
    inflateEnd(&stream);
}

/* Beside itself, and beside a part of itself, which ends at another time. */
static bool inflates_as_zlib_does(const uint8_t *data, size_t size)
{
    bool taken[3];
    for (size_t way = 0; way < 3; way++) {
        struct inflate_job jobs[2];
        for (size_t i = 0; i < 2; i++) {
            jobs[i] = (struct inflate_job){
                {data, i == way ? size / 2 : size}, malloc(ROOM + INFLATE_SLACK), ROOM};
            REQUIRE(jobs[i].out);
        }
        inflate_two(jobs);
        for (size_t i = 0; i < 2; i++) {
            if (jobs[i].ok)
                require_as_zlib(&jobs[i]);
            free(jobs[i].out);
        }
        taken[way] = jobs[way == 0].ok;
    }
    REQUIRE(taken[0] == taken[1] && taken[1] == taken[2]);
    return taken[0];
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    inflates_as_zlib_does(data, size);
    return 0;
}

/* Bytes of very unlike frequency, for long codes, with repeats of every length and distance. */
static void fill(uint8_t plain[ROOM], uint64_t seed)
{
    for (size_t at = 0; at < ROOM;) {
        plain[at++] = (uint8_t)(random_below(&seed, 256) >> random_below(&seed, 12));
        if (random_below(&seed, 60) > 0)
            continue;
        const size_t distance = 1 + (random_below(&seed, at) >> random_below(&seed, 12));
        for (size_t left = random_below(&seed, 300) >> random_below(&seed, 6);
             left > 0 && at < ROOM; left--, at++)
            plain[at] = plain[at - distance];
    }
}

void fuzz_seeds(void (*add)(const void *data, size_t size))
{
    static const int ways[][2] = {
        {0, Z_DEFAULT_STRATEGY}, {9, Z_DEFAULT_STRATEGY}, {1, Z_HUFFMAN_ONLY}, {1, Z_RLE}};
    for (size_t i = 0; i < 400; i++) {
        uint8_t plain[ROOM];
        uint8_t packed[2 * ROOM];
        fill(plain, i);
        z_stream stream = {
            .next_in = plain, .avail_in = ROOM, .next_out = packed, .avail_out = sizeof packed};
        REQUIRE(deflateInit2(&stream, ways[i % 4][0], Z_DEFLATED, -MAX_WBITS, 8, ways[i % 4][1]) ==
                Z_OK);
        REQUIRE(deflate(&stream, Z_SYNC_FLUSH) == Z_OK);
        REQUIRE(inflates_as_zlib_does(packed, stream.total_out));
        if (i < 4)
            add(packed, stream.total_out);
        deflateEnd(&stream);
    }
}
