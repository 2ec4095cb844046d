/* Several of the application's threads in the driver at once. cmocka's assertions hold no state
 * while they pass, and a failure on another thread ends the process. */
#include <stdatomic.h>
#include <unistd.h>

#include "tests/support/driver/window.h"

enum { FRAMES = 100 };

struct shared {
    struct window window;
    pthread_mutex_t queue; /* the application's own lock on the first queue */
    VkSemaphore timeline;
    VkFence fence;
    atomic_bool done;
};

static pthread_t start(void *(*run)(void *), void *argument)
{
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, run, argument), 0);
    return thread;
}

/* Keeps the queue stalled, or waits for it to be idle, for much of the time. */
static void *submit_and_idle(void *argument)
{
    static const VkPipelineStageFlags stage = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    struct shared *shared = argument;
    const struct app *app = shared->window.app;
    for (uint64_t value = 1; !shared->done; value += 2) {
        const uint64_t next = value + 1;
        const VkTimelineSemaphoreSubmitInfo values = {
            VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO, NULL, 1, &value, 1, &next};
        const VkSubmitInfo batch = {VK_STRUCTURE_TYPE_SUBMIT_INFO,
                                    &values,
                                    1,
                                    &shared->timeline,
                                    &stage,
                                    0,
                                    NULL,
                                    1,
                                    &shared->timeline};
        const VkSemaphoreWaitInfo wait = {
            VK_STRUCTURE_TYPE_SEMAPHORE_WAIT_INFO, NULL, 0, 1, &shared->timeline, &next};
        pthread_mutex_lock(&shared->queue);
        assert_ok(vkQueueSubmit(app->queues[0], 1, &batch, VK_NULL_HANDLE));
        pthread_mutex_unlock(&shared->queue);
        sched_yield();
        app_signal(app, shared->timeline, value);
        assert_ok(vkWaitSemaphores(app->device, &wait, UINT64_MAX));
        pthread_mutex_lock(&shared->queue);
        assert_ok(value % 4 == 1 ? vkQueueWaitIdle(app->queues[0]) : vkDeviceWaitIdle(app->device));
        pthread_mutex_unlock(&shared->queue);
        sched_yield();
    }
    return NULL;
}

static void *keep_asking(void *argument)
{
    struct shared *shared = argument;
    while (!shared->done) {
        VkDisplayNativeHdrSurfaceCapabilitiesAMD native = {
            VK_STRUCTURE_TYPE_DISPLAY_NATIVE_HDR_SURFACE_CAPABILITIES_AMD};
        window_query(&shared->window, NULL, &native);
        assert_true(native.localDimmingSupport);
        usleep(200);
    }
    return NULL;
}

/* Acquire holds no lock of the application's, as it takes no queue. */
static void show_under_lock(struct window *window, pthread_mutex_t *queue, uint32_t code,
                            const void *chain)
{
    struct app *app = window->app;
    pthread_mutex_lock(queue);
    VkSemaphore acquired = app_semaphore(app);
    struct drawn drawn = {.done = app_semaphore(app)};
    pthread_mutex_unlock(queue);
    assert_ok(window_acquire(window, UINT64_MAX, acquired, VK_NULL_HANDLE, &drawn.index));
    pthread_mutex_lock(queue);
    VkCommandBuffer clear = app_record_clear(app, window->images[drawn.index], code);
    assert_ok(app_submit(app, acquired, clear, drawn.done, VK_NULL_HANDLE));
    assert_ok(window_present(window, drawn, chain));
    pthread_mutex_unlock(queue);
}

static void expect_rising_frames(uint32_t surface)
{
    uint32_t codes[FRAMES];
    for (uint32_t i = 0; i < FRAMES; i++)
        codes[i] = 300 + 5 * i;
    fixture_expect_frames(surface, codes, FRAMES);
}

TEST(one_thread_presents_while_another_submits_and_waits_idle)
{
    struct app app = {0};
    struct shared shared = {window_open(&app), PTHREAD_MUTEX_INITIALIZER};
    shared.timeline = app_timeline(&app);
    const pthread_t threads[] = {start(submit_and_idle, &shared), start(keep_asking, &shared)};
    for (uint32_t i = 0; i < FRAMES; i++)
        show_under_lock(&shared.window, &shared.queue, 300 + 5 * i, NULL);
    shared.done = true;
    pthread_join(threads[0], NULL);
    pthread_join(threads[1], NULL);
    window_close(&shared.window);
    app_finish(&app);
    expect_rising_frames(0);
}

static void *wait_idle(void *argument)
{
    const struct app *app = argument;
    assert_ok(vkQueueWaitIdle(app->queues[0]));
    return NULL;
}

TEST(acquire_goes_on_while_another_thread_waits_for_a_stalled_queue)
{
    struct app app = {0};
    struct window window = window_open(&app);
    VkSemaphore timeline = app_timeline(&app);
    app_stall(&app, timeline);
    const pthread_t thread = start(wait_idle, &app);
    for (uint32_t i = 0; i < window.image_count; i++) {
        VkFence fence = app_fence(&app);
        usleep(10000);
        assert_ok(window_acquire(&window, 0, app_semaphore(&app), fence, &(uint32_t){0}));
        app_wait(&app, fence);
    }
    app_signal(&app, timeline, 1);
    pthread_join(thread, NULL);
    window_close(&window);
    app_finish(&app);
}

static void *wait_for_fence(void *argument)
{
    const struct shared *shared = argument;
    app_wait(shared->window.app, shared->fence);
    return NULL;
}

TEST(a_wait_that_began_before_the_acquire_sees_its_fence)
{
    /* The layer forbids this, but drivers put up with it. */
    struct app app = {.unvalidated = true};
    struct shared shared = {window_open(&app)};
    shared.fence = app_fence(&app);
    const pthread_t thread = start(wait_for_fence, &shared);
    usleep(50000);
    assert_ok(window_acquire(&shared.window, 0, VK_NULL_HANDLE, shared.fence, &(uint32_t){0}));
    assert_int_equal(pthread_join(thread, NULL), 0);
    window_close(&shared.window);
    app_finish(&app);
}

static void *wait_for_each_id(void *argument)
{
    const struct window *window = argument;
    const PFN_vkWaitForPresentKHR wait = DEVICE_CALL(window->app, vkWaitForPresentKHR);
    for (uint32_t id = 1; id <= FRAMES; id++) {
        assert_ok(wait(window->app->device, window->swapchain, id, UINT64_MAX));
        assert_true(fixture_has_file(0, id - 1));
    }
    assert_result(wait(window->app->device, window->swapchain, FRAMES + 1, UINT64_MAX),
                  VK_ERROR_OUT_OF_DATE_KHR);
    return NULL;
}

TEST(a_thread_waits_for_ids_before_their_presents_until_the_swapchain_is_retired)
{
    /* Layer 1.3.239 does not know that this wait needs no lock on the swapchain. */
    struct app app = {.unvalidated = true};
    struct window window = window_open(&app);
    struct window old = window;
    const pthread_t thread = start(wait_for_each_id, &old);
    for (uint64_t id = 1; id <= FRAMES; id++) {
        const VkPresentIdKHR chain = {VK_STRUCTURE_TYPE_PRESENT_ID_KHR, NULL, 1, &id};
        assert_ok(window_present(&window, window_draw(&window, 295 + 5 * (uint32_t)id), &chain));
    }
    assert_ok(window_create_swapchain(&window));
    pthread_join(thread, NULL);
    window_destroy_swapchain(&old);
    window_close(&window);
    app_finish(&app);
    expect_rising_frames(0);
}

static pthread_mutex_t common_queue = PTHREAD_MUTEX_INITIALIZER;

/* Also makes a new swapchain now and then. */
static void *run_window(void *argument)
{
    struct window window = window_prepare(argument, VK_NULL_HANDLE);
    for (uint32_t i = 0; i < FRAMES; i++) {
        if (i % 25 == 0) {
            struct window old = window;
            assert_ok(window_create_swapchain(&window));
            pthread_mutex_lock(&common_queue);
            window_destroy_swapchain(&old);
            pthread_mutex_unlock(&common_queue);
        }
        show_under_lock(&window, &common_queue, 300 + 5 * i, NULL);
    }
    pthread_mutex_lock(&common_queue);
    window_close(&window);
    pthread_mutex_unlock(&common_queue);
    return NULL;
}

TEST(each_thread_has_a_window_on_one_device)
{
    struct app app = {0};
    pthread_t threads[3];
    app_start(&app);
    for (uint32_t i = 0; i < COUNT_OF(threads); i++)
        threads[i] = start(run_window, &app);
    for (uint32_t i = 0; i < COUNT_OF(threads); i++)
        pthread_join(threads[i], NULL);
    app_finish(&app);
    for (uint32_t i = 0; i < COUNT_OF(threads); i++)
        expect_rising_frames(i);
}

static void *run_application(void *argument)
{
    struct window window = window_open(argument);
    for (uint32_t i = 0; i < FRAMES; i++)
        window_show(&window, 300 + 5 * i);
    window_close(&window);
    app_finish(argument);
    return NULL;
}

TEST(each_thread_has_an_instance)
{
    struct app apps[3] = {{0}, {0}, {0}};
    pthread_t threads[3];
    for (uint32_t i = 0; i < COUNT_OF(threads); i++)
        threads[i] = start(run_application, &apps[i]);
    for (uint32_t i = 0; i < COUNT_OF(threads); i++)
        pthread_join(threads[i], NULL);
    for (uint32_t i = 0; i < COUNT_OF(threads); i++)
        expect_rising_frames(i);
}

static pthread_barrier_t meeting;

static void meet_twice(void)
{
    pthread_barrier_wait(&meeting);
    pthread_barrier_wait(&meeting);
}

static void *ask_during_submit(void *argument)
{
    const struct window *window = argument;
    pthread_barrier_wait(&meeting);
    assert_int_equal(window_capabilities(window).minImageCount, 2);
    pthread_barrier_wait(&meeting);
    return NULL;
}

TEST(a_present_that_the_renderer_holds_up_leaves_the_surface_free)
{
    if (!fixture_is_strict())
        skip();
    struct app app = {.unvalidated = true};
    struct window window = window_open(&app);
    const struct drawn drawn = window_draw(&window, 500);
    pthread_barrier_init(&meeting, NULL, 2);
    const pthread_t thread = start(ask_during_submit, &window);
    DEVICE_CALL(&app, vkStrictGateSubmits)(meet_twice);
    assert_ok(window_present(&window, drawn, NULL));
    DEVICE_CALL(&app, vkStrictGateSubmits)(NULL);
    pthread_join(thread, NULL);
    pthread_barrier_destroy(&meeting);
    window_close(&window);
    app_finish(&app);
    EXPECT_FRAMES(0, 500);
}

static void *acquire_until_lost(void *argument)
{
    struct shared *shared = argument;
    assert_result(
        window_acquire(&shared->window, UINT64_MAX, VK_NULL_HANDLE, shared->fence, &(uint32_t){0}),
        VK_ERROR_DEVICE_LOST);
    return NULL;
}

static void *wait_for_present_until_lost(void *argument)
{
    const struct window *window = argument;
    assert_result(DEVICE_CALL(window->app, vkWaitForPresentKHR)(window->app->device,
                                                                window->swapchain, 1, UINT64_MAX),
                  VK_ERROR_DEVICE_LOST);
    return NULL;
}

TEST(a_device_lost_in_any_submit_ends_the_waits_of_other_threads)
{
    if (!fixture_is_strict())
        skip();
    struct app app = {.unvalidated = true};
    struct shared shared = {window_open(&app), .fence = app_fence(&app)};
    for (uint32_t i = 0; i < shared.window.image_count; i++)
        assert_ok(window_try_acquire(&shared.window));
    const pthread_t threads[] = {start(acquire_until_lost, &shared),
                                 start(wait_for_present_until_lost, &shared.window)};
    usleep(20000);
    DEVICE_CALL(&app, vkStrictFailSubmit)(0, VK_ERROR_DEVICE_LOST);
    assert_result(app_submit(&app, VK_NULL_HANDLE, NULL, VK_NULL_HANDLE, VK_NULL_HANDLE),
                  VK_ERROR_DEVICE_LOST);
    pthread_join(threads[0], NULL);
    pthread_join(threads[1], NULL);
    window_close(&shared.window);
    app_finish(&app);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        DRIVER_TEST(one_thread_presents_while_another_submits_and_waits_idle),
        DRIVER_TEST(acquire_goes_on_while_another_thread_waits_for_a_stalled_queue),
        DRIVER_TEST(a_wait_that_began_before_the_acquire_sees_its_fence),
        DRIVER_TEST(a_thread_waits_for_ids_before_their_presents_until_the_swapchain_is_retired),
        DRIVER_TEST(each_thread_has_a_window_on_one_device),
        DRIVER_TEST(each_thread_has_an_instance),
        DRIVER_TEST(a_present_that_the_renderer_holds_up_leaves_the_surface_free),
        DRIVER_TEST(a_device_lost_in_any_submit_ends_the_waits_of_other_threads),
    };
    return RUN_DRIVER_TESTS(tests);
}
