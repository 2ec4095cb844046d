/* Acquire, and the signals that it gives without a queue. */
#include <time.h>

#include "tests/support/driver/window.h"

static void hold_every_image(struct window *window)
{
    for (uint32_t i = 0; i < window->image_count; i++)
        assert_ok(window_try_acquire(window));
}

TEST(every_image_can_be_acquired_once)
{
    struct app app = {0};
    struct window window = window_open(&app);
    uint32_t seen = 0;
    for (uint32_t i = 0, index = 0; i < window.image_count; i++) {
        assert_ok(window_acquire(&window, 0, app_semaphore(&app), VK_NULL_HANDLE, &index));
        seen |= 1U << index;
    }
    assert_int_equal(seen, (1U << window.image_count) - 1);
    window_close(&window);
    app_finish(&app);
}

TEST(with_no_free_image_acquire_is_not_ready_or_times_out_and_signals_nothing)
{
    struct app app = {0};
    struct window window = window_open(&app);
    hold_every_image(&window);
    VkSemaphore semaphore = app_semaphore(&app);
    VkFence fence = app_fence(&app);
    uint32_t index = 0;
    assert_result(window_acquire(&window, 0, semaphore, fence, &index), VK_NOT_READY);
    const uint64_t deadline = clock_deadline(30 * MILLISECOND);
    assert_result(window_acquire(&window, 30 * MILLISECOND, semaphore, fence, &index), VK_TIMEOUT);
    assert_int_equal(clock_left(deadline), 0);
    assert_result(vkGetFenceStatus(app.device, fence), VK_NOT_READY);
    /* Had a signal been left, this wait would be dropped and the second signal would be illegal. */
    assert_ok(app_submit(&app, VK_NULL_HANDLE, NULL, semaphore, VK_NULL_HANDLE));
    assert_ok(app_submit(&app, semaphore, NULL, VK_NULL_HANDLE, VK_NULL_HANDLE));
    assert_ok(app_submit(&app, VK_NULL_HANDLE, NULL, semaphore, fence));
    app_wait(&app, fence);
    window_close(&window);
    app_finish(&app);
}

static double thread_seconds(void)
{
    struct timespec used;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    return (double)used.tv_sec + (double)used.tv_nsec / 1e9;
}

TEST(a_waiting_acquire_sleeps)
{
    struct app app = {0};
    struct window window = window_open(&app);
    hold_every_image(&window);
    VkSemaphore semaphore = app_semaphore(&app);
    /* The thread's own processor time, which no load on the machine adds to. */
    const double before = thread_seconds();
    assert_result(window_acquire(&window, SECOND / 2, semaphore, VK_NULL_HANDLE, &(uint32_t){0}),
                  VK_TIMEOUT);
    assert_true(thread_seconds() - before < 0.1);
    window_close(&window);
    app_finish(&app);
}

TEST(acquires_fence_does_not_wait_behind_a_stalled_queue)
{
    struct app app = {0};
    struct window window = window_open(&app);
    VkSemaphore timeline = app_timeline(&app);
    VkFence fence = app_fence(&app);
    app_stall(&app, timeline);
    assert_ok(window_acquire(&window, UINT64_MAX, VK_NULL_HANDLE, fence, &(uint32_t){0}));
    app_wait(&app, fence);
    app_signal(&app, timeline, 1);
    window_close(&window);
    app_finish(&app);
}

TEST(acquires_fence_works_in_every_fence_command)
{
    struct app app = {0};
    struct window window = window_open(&app);
    const VkFence fences[] = {app_fence(&app), app_fence(&app)};
    assert_ok(window_acquire(&window, UINT64_MAX, VK_NULL_HANDLE, fences[1], &(uint32_t){0}));
    assert_ok(vkWaitForFences(app.device, 2, fences, VK_FALSE, UINT64_MAX));
    assert_ok(vkGetFenceStatus(app.device, fences[1]));
    assert_ok(vkWaitForFences(app.device, 1, &fences[1], VK_TRUE, 0));
    assert_result(vkWaitForFences(app.device, 2, fences, VK_TRUE, MILLISECOND), VK_TIMEOUT);
    assert_ok(app_submit(&app, VK_NULL_HANDLE, NULL, VK_NULL_HANDLE, fences[0]));
    assert_ok(vkWaitForFences(app.device, 2, fences, VK_TRUE, UINT64_MAX));

    assert_ok(vkResetFences(app.device, 2, fences));
    assert_result(vkGetFenceStatus(app.device, fences[1]), VK_NOT_READY);
    assert_result(vkWaitForFences(app.device, 2, fences, VK_FALSE, MILLISECOND), VK_TIMEOUT);
    assert_ok(app_submit(&app, VK_NULL_HANDLE, NULL, VK_NULL_HANDLE, fences[1]));
    app_wait(&app, fences[1]);
    window_close(&window);
    app_finish(&app);
}

/* Gives the same address each time, so that a new object has a destroyed one's handle. */
static void *allocate_in_place(void *place, size_t size, size_t alignment,
                               VkSystemAllocationScope scope)
{
    (void)scope;
    assert_true(size <= 4096 && alignment <= 64);
    return place;
}

static void free_nothing(void *place, void *memory)
{
    (void)place;
    (void)memory;
}

TEST(a_new_fence_does_not_inherit_the_signal_of_a_destroyed_one)
{
    static _Alignas(64) char place[4096];
    const VkAllocationCallbacks callbacks = {place, allocate_in_place, NULL, free_nothing};
    const VkFenceCreateInfo info = {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    struct app app = {.unvalidated = true};
    struct window window = window_open(&app);
    VkFence first = VK_NULL_HANDLE;
    VkFence second = VK_NULL_HANDLE;
    assert_ok(vkCreateFence(app.device, &info, &callbacks, &first));
    assert_ok(window_acquire(&window, UINT64_MAX, VK_NULL_HANDLE, first, &(uint32_t){0}));
    vkDestroyFence(app.device, first, &callbacks);
    assert_ok(vkCreateFence(app.device, &info, &callbacks, &second));
    assert_true(first == second);
    assert_result(vkGetFenceStatus(app.device, second), VK_NOT_READY);
    vkDestroyFence(app.device, second, &callbacks);
    window_close(&window);
    app_finish(&app);
}

TEST(a_submit_keeps_the_values_of_timeline_waits_beside_acquires_semaphore)
{
    static const VkPipelineStageFlags stages[] = {VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                                                  VK_PIPELINE_STAGE_ALL_COMMANDS_BIT};
    struct app app = {0};
    struct window window = window_open(&app);
    const VkSemaphore waits[] = {app_semaphore(&app), app_timeline(&app)};
    VkFence fence = app_fence(&app);
    assert_ok(window_acquire(&window, UINT64_MAX, waits[0], VK_NULL_HANDLE, &(uint32_t){0}));
    const VkTimelineSemaphoreSubmitInfo values = {VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO,
                                                  NULL, 2, (const uint64_t[]){0, 7}};
    const VkDeviceGroupSubmitInfo group = {VK_STRUCTURE_TYPE_DEVICE_GROUP_SUBMIT_INFO, &values, 2,
                                           (const uint32_t[]){0, 0}};
    const VkProtectedSubmitInfo other = {VK_STRUCTURE_TYPE_PROTECTED_SUBMIT_INFO, &group};
    const VkSubmitInfo batches[] = {{VK_STRUCTURE_TYPE_SUBMIT_INFO},
                                    {VK_STRUCTURE_TYPE_SUBMIT_INFO, &other, 2, waits, stages}};
    assert_ok(vkQueueSubmit(app.queues[0], 2, batches, fence));
    app_signal(&app, waits[1], 6);
    assert_result(vkWaitForFences(app.device, 1, &fence, VK_TRUE, 50 * MILLISECOND), VK_TIMEOUT);
    app_signal(&app, waits[1], 7);
    app_wait(&app, fence);
    window_close(&window);
    app_finish(&app);
}

TEST(submit2_waits_on_acquires_semaphore_and_on_the_others)
{
    struct app app = {.device_extensions = (const char *[]){"VK_KHR_synchronization2", NULL}};
    struct window window = window_open(&app);
    const PFN_vkQueueSubmit2 spellings[] = {DEVICE_CALL(&app, vkQueueSubmit2),
                                            DEVICE_CALL(&app, vkQueueSubmit2KHR)};
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        const VkSemaphoreSubmitInfo waits[] = {
            {VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, NULL, app_semaphore(&app), 0,
             VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT},
            {VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, NULL, app_timeline(&app), 1,
             VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT}};
        const VkSubmitInfo2 batch = {VK_STRUCTURE_TYPE_SUBMIT_INFO_2, NULL, 0, 2, waits};
        VkFence fence = app_fence(&app);
        assert_ok(window_acquire(&window, 0, waits[0].semaphore, VK_NULL_HANDLE, &(uint32_t){0}));
        assert_ok(spellings[i](app.queues[0], 1, &batch, fence));
        assert_result(vkWaitForFences(app.device, 1, &fence, VK_TRUE, MILLISECOND), VK_TIMEOUT);
        app_signal(&app, waits[1].semaphore, 1);
        app_wait(&app, fence);
    }
    window_close(&window);
    app_finish(&app);
}

TEST(one_semaphore_serves_acquire_and_then_the_queue)
{
    struct app app = {0};
    struct window window = window_open(&app);
    struct drawn drawn = {.done = app_semaphore(&app)};
    for (uint32_t code = 500; code < 505; code++) {
        assert_ok(window_acquire(&window, UINT64_MAX, drawn.done, VK_NULL_HANDLE, &drawn.index));
        VkCommandBuffer clear = app_record_clear(&app, window.images[drawn.index], code);
        assert_ok(app_submit(&app, drawn.done, clear, drawn.done, VK_NULL_HANDLE));
        VkFence presented = app_fence(&app);
        const VkSwapchainPresentFenceInfoEXT fence = {
            VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT, NULL, 1, &presented};
        assert_ok(window_present(&window, drawn, &fence));
        app_wait(&app, presented);
    }
    window_close(&window);
    app_finish(&app);
    EXPECT_FRAMES(0, 500, 501, 502, 503, 504);
}

TEST(an_image_does_not_come_back_before_its_copy_is_made)
{
    struct app app = {0};
    app_start(&app);
    struct window window = window_prepare(&app, VK_NULL_HANDLE);
    window.info.minImageCount = 2;
    assert_ok(window_create_swapchain(&window));
    window_show(&window, 400);
    struct drawn drawn = window_draw(&window, 500);
    assert_ok(window_try_acquire(&window));
    assert_ok(app_submit(&app, drawn.done, NULL, VK_NULL_HANDLE, VK_NULL_HANDLE));
    drawn.done = VK_NULL_HANDLE;
    VkSemaphore timeline = app_timeline(&app);
    VkSemaphore acquired = app_semaphore(&app);
    app_stall(&app, timeline);
    assert_ok(window_present(&window, drawn, NULL));
    uint32_t index = 0;
    assert_result(window_acquire(&window, 50 * MILLISECOND, acquired, VK_NULL_HANDLE, &index),
                  VK_TIMEOUT);
    app_signal(&app, timeline, 1);
    assert_ok(window_acquire(&window, UINT64_MAX - 1, acquired, VK_NULL_HANDLE, &index));
    assert_int_equal(index, drawn.index);
    window_close(&window);
    app_finish(&app);
    EXPECT_FRAMES(0, 400, 500);
}

TEST(a_released_image_comes_back_and_is_not_captured)
{
    struct app app = {0};
    struct window window = window_open(&app);
    hold_every_image(&window);
    const VkReleaseSwapchainImagesInfoEXT info = {
        VK_STRUCTURE_TYPE_RELEASE_SWAPCHAIN_IMAGES_INFO_EXT, NULL, window.swapchain, 1,
        &(uint32_t){1}};
    assert_ok(DEVICE_CALL(&app, vkReleaseSwapchainImagesEXT)(app.device, &info));
    const struct drawn drawn = window_draw(&window, 600);
    assert_int_equal(drawn.index, 1);
    assert_ok(window_present(&window, drawn, NULL));
    window_close(&window);
    app_finish(&app);
    EXPECT_FRAMES(0, 600);
}

TEST(a_sparse_bind_waits_on_acquires_semaphore)
{
    if (!fixture_is_strict())
        skip();
    struct app app = {0};
    struct window window = window_open(&app);
    VkSemaphore acquired = app_semaphore(&app);
    VkFence fence = app_fence(&app);
    assert_ok(window_acquire(&window, 0, acquired, VK_NULL_HANDLE, &(uint32_t){0}));
    const VkBindSparseInfo batch = {VK_STRUCTURE_TYPE_BIND_SPARSE_INFO, NULL, 1, &acquired};
    assert_ok(vkQueueBindSparse(app.queues[FAMILY_SPARSE], 1, &batch, fence));
    app_wait(&app, fence);
    window_close(&window);
    app_finish(&app);
}

TEST(a_failed_submit_leaves_acquires_semaphore_signalled)
{
    if (!fixture_is_strict())
        skip();
    struct app app = {.unvalidated = true};
    struct window window = window_open(&app);
    VkSemaphore acquired = app_semaphore(&app);
    VkFence fence = app_fence(&app);
    assert_ok(window_acquire(&window, 0, acquired, VK_NULL_HANDLE, &(uint32_t){0}));
    DEVICE_CALL(&app, vkStrictFailSubmit)(0, VK_ERROR_OUT_OF_DEVICE_MEMORY);
    assert_result(app_submit(&app, acquired, NULL, VK_NULL_HANDLE, fence),
                  VK_ERROR_OUT_OF_DEVICE_MEMORY);
    assert_ok(app_submit(&app, acquired, NULL, VK_NULL_HANDLE, fence));
    app_wait(&app, fence);
    window_close(&window);
    app_finish(&app);
}

TEST(exporting_a_sync_file_consumes_acquires_signal_and_importing_one_replaces_it)
{
    if (!fixture_is_strict())
        skip();
    struct app app = {.unvalidated = true,
                      .device_extensions = (const char *[]){"VK_KHR_external_fence_fd",
                                                            "VK_KHR_external_semaphore_fd", NULL}};
    struct window window = window_open(&app);
    const VkFenceGetFdInfoKHR fence = {VK_STRUCTURE_TYPE_FENCE_GET_FD_INFO_KHR, NULL,
                                       app_fence(&app), VK_EXTERNAL_FENCE_HANDLE_TYPE_SYNC_FD_BIT};
    const VkSemaphoreGetFdInfoKHR semaphore = {VK_STRUCTURE_TYPE_SEMAPHORE_GET_FD_INFO_KHR, NULL,
                                               app_semaphore(&app),
                                               VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_SYNC_FD_BIT};
    const PFN_vkGetSemaphoreFdKHR export_semaphore = DEVICE_CALL(&app, vkGetSemaphoreFdKHR);
    int files[2] = {0, 0};
    assert_ok(window_acquire(&window, 0, semaphore.semaphore, fence.fence, &(uint32_t){0}));
    assert_ok(DEVICE_CALL(&app, vkGetFenceFdKHR)(app.device, &fence, &files[0]));
    assert_ok(export_semaphore(app.device, &semaphore, &files[1]));
    assert_true(files[0] == -1 && files[1] == -1);
    assert_result(vkGetFenceStatus(app.device, fence.fence), VK_NOT_READY);
    assert_result(export_semaphore(app.device, &semaphore, files), VK_ERROR_TOO_MANY_OBJECTS);

    const VkImportFenceFdInfoKHR new_fence = {VK_STRUCTURE_TYPE_IMPORT_FENCE_FD_INFO_KHR,
                                              .fence = fence.fence};
    const VkImportSemaphoreFdInfoKHR new_semaphore = {
        VK_STRUCTURE_TYPE_IMPORT_SEMAPHORE_FD_INFO_KHR, .semaphore = semaphore.semaphore};
    assert_ok(window_acquire(&window, 0, semaphore.semaphore, fence.fence, &(uint32_t){0}));
    assert_ok(DEVICE_CALL(&app, vkImportFenceFdKHR)(app.device, &new_fence));
    assert_ok(DEVICE_CALL(&app, vkImportSemaphoreFdKHR)(app.device, &new_semaphore));
    assert_result(vkGetFenceStatus(app.device, fence.fence), VK_NOT_READY);
    assert_result(export_semaphore(app.device, &semaphore, files), VK_ERROR_TOO_MANY_OBJECTS);
    window_close(&window);
    app_finish(&app);
}

/* The strict renderer aborts unless the signals and the waits that it sees alternate. */
TEST(a_temporary_import_replaces_acquires_signal_for_good)
{
    if (!fixture_is_strict())
        skip();
    struct app app = {.unvalidated = true,
                      .device_extensions = (const char *[]){"VK_KHR_external_semaphore_fd", NULL}};
    struct window window = window_open(&app);
    VkSemaphore semaphore = app_semaphore(&app);
    const VkImportSemaphoreFdInfoKHR signalled = {VK_STRUCTURE_TYPE_IMPORT_SEMAPHORE_FD_INFO_KHR,
                                                  NULL,
                                                  semaphore,
                                                  VK_SEMAPHORE_IMPORT_TEMPORARY_BIT,
                                                  VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_SYNC_FD_BIT,
                                                  -1};
    assert_ok(window_acquire(&window, 0, semaphore, VK_NULL_HANDLE, &(uint32_t){0}));
    assert_ok(DEVICE_CALL(&app, vkImportSemaphoreFdKHR)(app.device, &signalled));
    for (uint32_t turn = 0; turn < 2; turn++) {
        assert_ok(app_submit(&app, semaphore, NULL, VK_NULL_HANDLE, VK_NULL_HANDLE));
        assert_ok(app_submit(&app, VK_NULL_HANDLE, NULL, semaphore, VK_NULL_HANDLE));
    }
    window_close(&window);
    app_finish(&app);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        DRIVER_TEST(every_image_can_be_acquired_once),
        DRIVER_TEST(with_no_free_image_acquire_is_not_ready_or_times_out_and_signals_nothing),
        DRIVER_TEST(a_waiting_acquire_sleeps),
        DRIVER_TEST(acquires_fence_does_not_wait_behind_a_stalled_queue),
        DRIVER_TEST(acquires_fence_works_in_every_fence_command),
        DRIVER_TEST(a_new_fence_does_not_inherit_the_signal_of_a_destroyed_one),
        DRIVER_TEST(a_submit_keeps_the_values_of_timeline_waits_beside_acquires_semaphore),
        DRIVER_TEST(submit2_waits_on_acquires_semaphore_and_on_the_others),
        DRIVER_TEST(one_semaphore_serves_acquire_and_then_the_queue),
        DRIVER_TEST(an_image_does_not_come_back_before_its_copy_is_made),
        DRIVER_TEST(a_released_image_comes_back_and_is_not_captured),
        DRIVER_TEST(a_sparse_bind_waits_on_acquires_semaphore),
        DRIVER_TEST(a_failed_submit_leaves_acquires_semaphore_signalled),
        DRIVER_TEST(exporting_a_sync_file_consumes_acquires_signal_and_importing_one_replaces_it),
        DRIVER_TEST(a_temporary_import_replaces_acquires_signal_for_good),
    };
    return RUN_DRIVER_TESTS(tests);
}
