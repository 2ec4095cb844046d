/* Semaphores that are destroyed as early as the specification allows. The device's heap reuses no
 * memory, so a write to what was freed shows. The layer is off, as it would slow the race. */
#include <malloc.h>
#include <unistd.h>

#include "tests/support/driver/heap.h"
#include "tests/support/driver/window.h"

enum { BLOCK_LIMIT = 1 << 18, POISON = 0xDD, SEMAPHORES = 400, ROUNDS = 60 };

static uint8_t *freed[BLOCK_LIMIT];
static atomic_size_t freed_count;

static void poison_and_keep(void *memory)
{
    const size_t index = freed_count++;
    assert_true(index < BLOCK_LIMIT);
    freed[index] = memset(memory, POISON, malloc_usable_size(memory));
}

static void expect_clean_heap(void)
{
    size_t overwritten = 0;
    while (freed_count > 0) {
        uint8_t *block = freed[--freed_count];
        overwritten +=
            block[0] != POISON || memcmp(block, block + 1, malloc_usable_size(block) - 1) != 0;
        free(block);
    }
    assert_int_equal(overwritten, 0);
    assert_int_equal(heap.live, 0);
}

/* The renderer goes through the semaphores from the first, and we destroy them from the last. */
static void signal_and_destroy(const struct app *app, VkFence fence)
{
    VkSemaphore semaphores[SEMAPHORES];
    uint64_t ones[SEMAPHORES];
    for (uint32_t i = 0; i < SEMAPHORES; i++) {
        semaphores[i] = app_create_timeline(app, NULL);
        ones[i] = 1;
    }
    const VkTimelineSemaphoreSubmitInfo values = {VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO,
                                                  .signalSemaphoreValueCount = SEMAPHORES,
                                                  .pSignalSemaphoreValues = ones};
    const VkSubmitInfo batch = {VK_STRUCTURE_TYPE_SUBMIT_INFO, &values,
                                .signalSemaphoreCount = SEMAPHORES,
                                .pSignalSemaphores = semaphores};
    assert_ok(vkResetFences(app->device, 1, &fence));
    assert_ok(vkQueueSubmit(app->queues[0], 1, &batch, fence));
    app_wait(app, fence);
    for (uint32_t i = SEMAPHORES; i-- > 0;)
        vkDestroySemaphore(app->device, semaphores[i], NULL);
}

TEST(timelines_may_be_destroyed_as_soon_as_their_fence_is_signalled)
{
    struct app app = {.unvalidated = true, .callbacks = &heap_callbacks};
    app_start(&app);
    VkFence fence = app_fence(&app);
    for (uint32_t round = 0; round < ROUNDS; round++)
        signal_and_destroy(&app, fence);
    app_finish(&app);
    expect_clean_heap();
}

TEST(destroyed_semaphores_do_not_pile_up)
{
    struct app app = {.unvalidated = true, .callbacks = &heap_callbacks};
    long live[2];
    app_start(&app);
    for (size_t turn = 0; turn < COUNT_OF(live); turn++) {
        for (uint32_t i = 0; i < 2000; i++)
            vkDestroySemaphore(app.device, app_create_timeline(&app, NULL), NULL);
        live[turn] = heap.live;
    }
    assert_int_equal(live[1], live[0]);
    app_finish(&app);
    expect_clean_heap();
}

TEST(a_semaphore_s_own_callbacks_get_its_memory_back_at_once)
{
    struct app app = {.unvalidated = true};
    app_start(&app);
    VkSemaphore semaphore = app_create_timeline(&app, &heap_callbacks);
    assert_true(heap.live > 0);
    vkDestroySemaphore(app.device, semaphore, &heap_callbacks);
    expect_clean_heap();
    app_finish(&app);
}

/* Leaves the queue stalled until `timeline` is signalled. The application's own work on the image
 * is over, and only the present has yet to wait on the semaphore, which is returned. */
static VkSemaphore present_behind_stall(const struct window *window, VkSemaphore timeline,
                                        const VkAllocationCallbacks *callbacks, VkResult expected)
{
    struct app *app = window->app;
    struct drawn drawn = window_draw(window, 700);
    VkSemaphore done = app_create_semaphore(app, NULL, callbacks);
    assert_ok(app_submit(app, drawn.done, NULL, done, VK_NULL_HANDLE));
    window_show(window, 300);
    assert_ok(vkQueueWaitIdle(app->queues[0]));
    app_stall(app, timeline);
    drawn.done = done;
    if (expected == VK_ERROR_SURFACE_LOST_KHR)
        drawn.index = 99;
    assert_result(window_present(window, drawn, NULL), expected);
    return done;
}

static void check_early_destruction(VkResult expected)
{
    struct app app = {.unvalidated = true, .callbacks = &heap_callbacks};
    struct window window = window_open(&app);
    VkSemaphore timeline = app_timeline(&app);
    vkDestroySemaphore(app.device, present_behind_stall(&window, timeline, NULL, expected), NULL);
    app_signal(&app, timeline, 1);
    window_close(&window);
    app_finish(&app);
    expect_clean_heap();
}

TEST(a_semaphore_may_be_destroyed_while_its_present_is_queued)
{
    check_early_destruction(VK_SUCCESS);
    EXPECT_FRAMES(0, 300, 700);
}

TEST(a_semaphore_may_be_destroyed_while_its_refused_present_is_queued)
{
    fixture_set("SCENARIO", "1:out-of-date");
    check_early_destruction(VK_ERROR_OUT_OF_DATE_KHR);
    EXPECT_FRAMES(0, 300);
}

TEST(a_semaphore_may_be_destroyed_while_its_present_of_no_image_is_queued)
{
    fixture_set("LOG", "error");
    check_early_destruction(VK_ERROR_SURFACE_LOST_KHR);
}

struct stall {
    const struct app *app;
    VkSemaphore timeline;
    atomic_bool is_over;
};

static void *end_stall_soon(void *argument)
{
    struct stall *stall = argument;
    usleep(50000);
    stall->is_over = true;
    app_signal(stall->app, stall->timeline, 1);
    return NULL;
}

TEST(destroying_a_semaphore_with_its_own_callbacks_waits_for_its_present)
{
    struct app app = {.unvalidated = true};
    struct window window = window_open(&app);
    struct stall stall = {&app, app_timeline(&app)};
    VkSemaphore done = present_behind_stall(&window, stall.timeline, &heap_callbacks, VK_SUCCESS);
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, end_stall_soon, &stall), 0);
    vkDestroySemaphore(app.device, done, &heap_callbacks);
    const bool waited = stall.is_over;
    pthread_join(thread, NULL);
    assert_true(waited);
    window_close(&window);
    expect_clean_heap();
    app_finish(&app);
    EXPECT_FRAMES(0, 300, 700);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        DRIVER_TEST(timelines_may_be_destroyed_as_soon_as_their_fence_is_signalled),
        DRIVER_TEST(destroyed_semaphores_do_not_pile_up),
        DRIVER_TEST(a_semaphore_s_own_callbacks_get_its_memory_back_at_once),
        DRIVER_TEST(a_semaphore_may_be_destroyed_while_its_present_is_queued),
        DRIVER_TEST(a_semaphore_may_be_destroyed_while_its_refused_present_is_queued),
        DRIVER_TEST(a_semaphore_may_be_destroyed_while_its_present_of_no_image_is_queued),
        DRIVER_TEST(destroying_a_semaphore_with_its_own_callbacks_waits_for_its_present),
    };
    heap.dispose = poison_and_keep;
    return RUN_DRIVER_TESTS(tests);
}
