#include <semaphore.h>

#include "encoders/queue/encode_job.h"
#include "tests/support/encode_frame.h"
#include "tests/support/random.h"
#include "tests/support/unit.h"

/* Four bands: three of eight rows, and one of two. */
enum { WIDTH = 15360, HEIGHT = 26, BAND_ROWS = 8, BAND_COUNT = 4, JOB_COUNT = 3 };

struct frame {
    struct frame_info info;
    uint32_t pixels[HEIGHT][WIDTH];
    struct encode_job *job;
    sem_t done;
};

static struct settings settings = {.effort = EFFORT_DEFAULT, .simd = true};
static struct frame frames[JOB_COUNT];
static struct pool *pool;

static int set_up(void **state)
{
    (void)state;
    uint64_t seed = 1;
    pool = pool_create(3);
    for (size_t y = 0; y < HEIGHT; y++)
        for (size_t x = 0; x < WIDTH; x++)
            frames[0].pixels[y][x] = x < 500 ? (uint32_t)random_next(&seed) : (uint32_t)x / 999;
    for (struct frame *frame = frames; frame < frames + JOB_COUNT; frame++) {
        memmove(frame->pixels, frames[0].pixels, sizeof frame->pixels);
        frame->info = hdr10_frame((struct extent){WIDTH, HEIGHT}, PIXEL_A2B10G10R10);
        frame->job = encode_job_create(&png_encoder, &settings);
        sem_init(&frame->done, 0, 0);
    }
    return 0;
}

static int tear_down(void **state)
{
    (void)state;
    pool_destroy(pool);
    for (struct frame *frame = frames; frame < frames + JOB_COUNT; frame++)
        encode_job_destroy(frame->job);
    settings.effort = EFFORT_DEFAULT;
    return 0;
}

static void post(void *done)
{
    sem_post(done);
}

/* Returns the count of shared bands. */
static uint32_t start(struct frame *frame, const struct frame *before)
{
    assert_true(encode_job_load(frame->job, &frame->info, (const uint8_t *)frame->pixels));
    const uint32_t count = before ? encode_job_share_bands(frame->job, before->job) : 0;
    encode_job_start(frame->job, pool, post, &frame->done);
    return count;
}

static void assert_ends_as_if_alone(struct frame *frame)
{
    struct encode_job *alone = encode_job_create(&png_encoder, &settings);
    assert_true(encode_job_load(alone, &frame->info, (const uint8_t *)frame->pixels));
    encode_job_start(alone, pool, post, &frame->done);
    sem_wait(&frame->done);
    sem_wait(&frame->done);
    const struct encode_job_result *result = encode_job_result(frame->job);
    const struct encode_job_result *expected = encode_job_result(alone);
    assert_null(result->fault);
    assert_int_equal(result->part_count, expected->part_count);
    for (size_t i = 0; i < result->part_count; i++) {
        assert_int_equal(result->parts[i].iov_len, expected->parts[i].iov_len);
        assert_memory_equal(result->parts[i].iov_base, expected->parts[i].iov_base,
                            result->parts[i].iov_len);
    }
    assert_true(result->measured.max_nits == expected->measured.max_nits);
    assert_true(result->measured.average_nits == expected->measured.average_nits);
    assert_int_equal(result->measured.near_peak, expected->measured.near_peak);
    encode_job_destroy(alone);
}

/* Jobs take turns as in a queue, so each shares with one that is still being encoded. */
TEST(only_changed_bands_are_encoded_and_no_byte_tells)
{
    enum { ROUNDS = 60 };
    uint64_t seed = 2;
    start(&frames[0], NULL);
    for (size_t round = 1; round < ROUNDS + JOB_COUNT; round++) {
        struct frame *frame = &frames[round % JOB_COUNT];
        const struct frame *before = &frames[(round - 1) % JOB_COUNT];
        if (round >= JOB_COUNT)
            assert_ends_as_if_alone(frame);
        if (round >= ROUNDS)
            continue;
        memcpy(frame->pixels, before->pixels, sizeof frame->pixels);
        uint32_t kept = BAND_COUNT;
        for (size_t y = 0; y < HEIGHT; y += BAND_ROWS) {
            const size_t last = y + BAND_ROWS < HEIGHT ? y + BAND_ROWS - 1 : HEIGHT - 1;
            if (random_below(&seed, 3) == 0) {
                frame->pixels[round % 2 ? y : last][round % 4 < 2 ? 0 : WIDTH - 1] += 77;
                kept--;
            }
        }
        frame->info.hdr.metadata.max_cll = (float)round;
        assert_int_equal(start(frame, before), kept);
    }
}

static void assert_nothing_is_shared(void)
{
    start(&frames[0], NULL);
    assert_int_equal(start(&frames[1], &frames[0]), 0);
    assert_ends_as_if_alone(&frames[0]);
    assert_ends_as_if_alone(&frames[1]);
}

TEST(equal_bytes_that_mean_something_else_are_not_shared)
{
    const struct frame_info same = frames[0].info;
    frames[1].info.format.format = PIXEL_A2R10G10B10;
    assert_nothing_is_shared();
    frames[1].info = same;
    frames[1].info.meaning.transfer = TRANSFER_LINEAR;
    assert_nothing_is_shared();
    frames[1].info = same;
    frames[1].info.extent = (struct extent){WIDTH / 2, HEIGHT * 2};
    assert_nothing_is_shared();
}

TEST(bands_of_one_stream_are_not_shared)
{
    settings.effort = EFFORT_SMALL;
    assert_nothing_is_shared();
}

int main(void)
{
#define WITH_JOBS(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)
    const struct CMUnitTest tests[] = {
        WITH_JOBS(only_changed_bands_are_encoded_and_no_byte_tells),
        WITH_JOBS(equal_bytes_that_mean_something_else_are_not_shared),
        WITH_JOBS(bands_of_one_stream_are_not_shared),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
