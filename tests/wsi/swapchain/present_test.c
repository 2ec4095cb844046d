/* Present: its modes, its queues, its results, and the fences and ids that go with it. */
#include "tests/support/driver/window.h"

static const VkPresentModeKHR modes[] = {VK_PRESENT_MODE_FIFO_KHR, VK_PRESENT_MODE_FIFO_RELAXED_KHR,
                                         VK_PRESENT_MODE_MAILBOX_KHR,
                                         VK_PRESENT_MODE_IMMEDIATE_KHR};

TEST(each_present_mode_captures_every_present)
{
    struct app app = {0};
    app_start(&app);
    for (uint32_t i = 0; i < COUNT_OF(modes); i++) {
        struct window window = window_prepare(&app, VK_NULL_HANDLE);
        uint32_t codes[20];
        window.info.presentMode = modes[i];
        assert_ok(window_create_swapchain(&window));
        for (uint32_t frame = 0; frame < COUNT_OF(codes); frame++)
            window_show(&window, codes[frame] = 300 + 20 * frame);
        window_close(&window);
        fixture_expect_frames(i, codes, COUNT_OF(codes));
    }
    app_finish(&app);
}

TEST(the_mode_can_change_at_each_present)
{
    const VkSwapchainPresentModesCreateInfoEXT all = {
        VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODES_CREATE_INFO_EXT, NULL, COUNT_OF(modes), modes};
    struct app app = {0};
    app_start(&app);
    struct window window = window_prepare(&app, VK_NULL_HANDLE);
    window.info.pNext = &all;
    window.info.flags = VK_SWAPCHAIN_CREATE_DEFERRED_MEMORY_ALLOCATION_BIT_EXT;
    assert_ok(window_create_swapchain(&window));
    for (uint32_t i = 0; i < COUNT_OF(modes); i++) {
        const VkSwapchainPresentModeInfoEXT mode = {
            VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODE_INFO_EXT, NULL, 1, &modes[i]};
        assert_ok(window_present(&window, window_draw(&window, 500 + i), &mode));
    }
    window_close(&window);
    app_finish(&app);
    EXPECT_FRAMES(0, 500, 501, 502, 503);
}

TEST(an_incremental_present_captures_the_whole_image)
{
    const VkPresentRegionKHR region = {1, &(VkRectLayerKHR){{2, 2}, {4, 4}, 0}};
    const VkPresentRegionsKHR regions = {VK_STRUCTURE_TYPE_PRESENT_REGIONS_KHR, NULL, 1, &region};
    struct app app = {0};
    struct window window = window_open(&app);
    window_show(&window, 400);
    assert_ok(window_present(&window, window_draw(&window, 700), &regions));
    window_close(&window);
    app_finish(&app);
    EXPECT_FRAMES(0, 400, 700);
}

TEST(images_are_captured_in_the_order_of_their_presents)
{
    struct app app = {0};
    struct window window = window_open(&app);
    struct drawn drawn[3];
    for (uint32_t i = 0; i < 3; i++)
        drawn[i] = window_draw(&window, 400 + 100 * i);
    assert_ok(window_present(&window, drawn[2], NULL));
    assert_ok(window_present(&window, drawn[0], NULL));
    assert_ok(window_present(&window, drawn[1], NULL));
    window_close(&window);
    app_finish(&app);
    EXPECT_FRAMES(0, 600, 400, 500);
}

/* Presents each image as it was left, waiting on nothing but acquire's own semaphore. */
static void present_unchanged(struct window *window)
{
    for (uint32_t i = 0; i < window->image_count; i++) {
        struct drawn same = {.done = app_semaphore(window->app)};
        assert_ok(vkDeviceWaitIdle(window->app->device));
        assert_ok(window_acquire(window, UINT64_MAX, same.done, VK_NULL_HANDLE, &same.index));
        assert_ok(window_present(window, same, NULL));
    }
}

TEST(contents_survive_a_present)
{
    struct app app = {0};
    struct window window = window_open(&app);
    for (uint32_t i = 0; i < 3; i++)
        window_show(&window, 400 + 100 * i);
    present_unchanged(&window);
    window_close(&window);
    app_finish(&app);
    EXPECT_FRAMES(0, 400, 500, 600, 400, 500, 600);
}

TEST(any_family_that_can_copy_presents)
{
    if (!fixture_is_strict())
        skip();
    struct app app = {0};
    app_start(&app);
    struct window window = window_prepare(&app, VK_NULL_HANDLE);
    window.info.imageSharingMode = VK_SHARING_MODE_CONCURRENT;
    window.info.queueFamilyIndexCount = 2;
    window.info.pQueueFamilyIndices = (const uint32_t[]){FAMILY_GRAPHICS, FAMILY_TRANSFER};
    assert_ok(window_create_swapchain(&window));
    for (uint32_t i = 0; i < 6; i++) {
        const struct drawn drawn = window_draw(&window, 500 + i);
        const VkPresentInfoKHR info = {VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                                       NULL,
                                       1,
                                       &drawn.done,
                                       1,
                                       &window.swapchain,
                                       &drawn.index};
        assert_ok(vkQueuePresentKHR(app.queues[i % 2], &info));
    }
    window_close(&window);
    app_finish(&app);
    EXPECT_FRAMES(0, 500, 501, 502, 503, 504, 505);
}

TEST(a_device_needs_no_queue_of_family_0)
{
    if (!fixture_is_strict())
        skip();
    /* The layer knows that a transfer queue cannot clear; lavapipe's can. */
    struct app app = {.first_family = FAMILY_TRANSFER, .unvalidated = true};
    struct window window = window_open(&app);
    window_show(&window, 600);
    window_close(&window);
    app_finish(&app);
    EXPECT_FRAMES(0, 600);
}

/* One call for several windows, each with its image drawn already. */
static VkResult present_all(const struct window *windows, const struct drawn *drawn, uint32_t count,
                            const void *chain, VkResult *results)
{
    VkSwapchainKHR swapchains[4];
    VkSemaphore waits[4];
    uint32_t indices[4];
    for (uint32_t i = 0; i < count; i++) {
        swapchains[i] = windows[i].swapchain;
        waits[i] = drawn[i].done;
        indices[i] = drawn[i].index;
        results[i] = VK_ERROR_UNKNOWN;
    }
    const VkPresentInfoKHR info = {VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                                   chain,
                                   count,
                                   waits,
                                   count,
                                   swapchains,
                                   indices,
                                   results};
    return vkQueuePresentKHR(windows[0].app->queues[0], &info);
}

TEST(one_call_presents_to_several_swapchains)
{
    /* Layer 1.3.239 does not know that a present fence may be null. */
    struct app app = {.unvalidated = true};
    struct window windows[] = {window_open(&app), window_open(&app)};
    const struct drawn drawn[] = {window_draw(&windows[0], 400), window_draw(&windows[1], 700)};
    const VkFence fences[] = {VK_NULL_HANDLE, app_fence(&app)};
    const VkSwapchainPresentFenceInfoEXT chain = {
        VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT, NULL, 2, fences};
    VkResult results[2];
    assert_ok(present_all(windows, drawn, 2, &chain, results));
    assert_ok(results[0]);
    assert_ok(results[1]);
    app_wait(&app, fences[1]);
    window_close(&windows[0]);
    window_close(&windows[1]);
    app_finish(&app);
    EXPECT_FRAMES(0, 400);
    EXPECT_FRAMES(1, 700);
}

/* Gives an image that was drawn just before the last of so many presents. */
static struct drawn draw_and_pass_events(struct window *window, uint32_t presents)
{
    for (uint32_t i = 1; i < presents; i++) {
        window_show(window, 500);
        window_recreate(window);
    }
    const struct drawn held = window_draw(window, 500);
    if (presents > 0)
        window_show(window, 500);
    return held;
}

TEST(a_call_reports_the_worst_of_its_swapchains_results)
{
    static const VkResult rising[] = {VK_SUCCESS, VK_SUBOPTIMAL_KHR, VK_ERROR_OUT_OF_DATE_KHR,
                                      VK_ERROR_SURFACE_LOST_KHR};
    fixture_set("SCENARIO", "1:suboptimal,2:out-of-date,3:surface-lost");
    struct app app = {0};
    for (uint32_t pair = 0; pair < 16; pair++) {
        const uint32_t levels[] = {pair / 4, pair % 4};
        struct window windows[2];
        struct drawn drawn[2];
        for (uint32_t w = 0; w < 2; w++) {
            windows[w] = window_open(&app);
            drawn[w] = draw_and_pass_events(&windows[w], levels[w]);
        }
        VkResult results[2];
        assert_result(present_all(windows, drawn, 2, NULL, results),
                      rising[levels[0] > levels[1] ? levels[0] : levels[1]]);
        for (uint32_t w = 0; w < 2; w++) {
            assert_result(results[w], rising[levels[w]]);
            window_close(&windows[w]);
        }
    }
    app_finish(&app);
}

static void check_refused_present(const char *scenario, VkResult refusal)
{
    fixture_set("SCENARIO", scenario);
    struct app app = {0};
    struct window window = window_open(&app);
    const struct drawn late = window_draw(&window, 700);
    window_show(&window, 400);
    VkFence fence = app_fence(&app);
    const VkSwapchainPresentFenceInfoEXT chain = {
        VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT, NULL, 1, &fence};
    assert_result(window_present(&window, late, &chain), refusal);
    app_wait(&app, fence);
    assert_result(window_try_acquire(&window), refusal);
    /* The strict renderer aborts here unless the first signal was waited on. */
    assert_ok(app_submit(&app, VK_NULL_HANDLE, NULL, late.done, VK_NULL_HANDLE));
    window_close(&window);
    app_finish(&app);
    EXPECT_FRAMES(0, 400);
}

TEST(an_out_of_date_present_waits_on_its_semaphore_and_signals_its_fence)
{
    check_refused_present("1:out-of-date", VK_ERROR_OUT_OF_DATE_KHR);
}

TEST(a_present_to_a_lost_surface_waits_on_its_semaphore_and_signals_its_fence)
{
    check_refused_present("1:surface-lost", VK_ERROR_SURFACE_LOST_KHR);
}

TEST(present_fences_wait_for_the_queue_and_signal_in_order)
{
    fixture_set("THREADS", "2");
    struct app app = {0};
    struct window window = window_open(&app);
    const VkFence fences[] = {app_fence(&app), app_fence(&app)};
    window_show(&window, 300);
    struct drawn drawn[] = {window_draw(&window, 400), window_draw(&window, 500)};
    VkSemaphore timeline = app_timeline(&app);
    assert_ok(vkQueueWaitIdle(app.queues[0]));
    app_stall(&app, timeline);
    for (uint32_t i = 0; i < 2; i++) {
        const VkSwapchainPresentFenceInfoEXT chain = {
            VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT, NULL, 1, &fences[i]};
        assert_ok(window_present(&window, drawn[i], &chain));
    }
    assert_result(vkWaitForFences(app.device, 2, fences, VK_FALSE, MILLISECOND), VK_TIMEOUT);
    app_signal(&app, timeline, 1);
    app_wait(&app, fences[1]);
    assert_ok(vkGetFenceStatus(app.device, fences[0]));
    window_close(&window);
    app_finish(&app);
    EXPECT_FRAMES(0, 300, 400, 500);
}

static VkResult present_with_id(const struct window *window, struct drawn drawn, uint64_t id)
{
    const VkPresentIdKHR chain = {VK_STRUCTURE_TYPE_PRESENT_ID_KHR, NULL, 1, &id};
    return window_present(window, drawn, &chain);
}

static VkResult wait_for_id(const struct window *window, uint64_t id, uint64_t timeout)
{
    return DEVICE_CALL(window->app, vkWaitForPresentKHR)(window->app->device, window->swapchain, id,
                                                         timeout);
}

TEST(a_wait_ends_when_the_file_of_that_id_or_a_later_one_is_in_place)
{
    struct app app = {0};
    struct window window = window_open(&app);
    for (uint32_t frame = 0; frame < 8; frame++) {
        const uint64_t id = 10 * (frame + 1);
        assert_result(wait_for_id(&window, id, 0), VK_TIMEOUT);
        assert_ok(present_with_id(&window, window_draw(&window, 500 + frame), id));
        /* A timeout just short of endless must not wrap around. */
        assert_ok(wait_for_id(&window, id - frame, UINT64_MAX - frame));
        assert_true(fixture_has_file(0, frame));
        assert_ok(wait_for_id(&window, 1, 0));
    }
    window_close(&window);
    app_finish(&app);
}

TEST(id_0_is_no_id)
{
    /* Layer 1.3.239 crashes on a null array of ids. */
    struct app app = {.unvalidated = true};
    struct window window = window_open(&app);
    assert_ok(present_with_id(&window, window_draw(&window, 500), 5));
    assert_ok(present_with_id(&window, window_draw(&window, 500), 0));
    const VkPresentIdKHR no_array = {VK_STRUCTURE_TYPE_PRESENT_ID_KHR, NULL, 1, NULL};
    assert_ok(window_present(&window, window_draw(&window, 500), &no_array));
    assert_ok(wait_for_id(&window, 5, UINT64_MAX));
    assert_result(wait_for_id(&window, 6, 20 * MILLISECOND), VK_TIMEOUT);
    window_close(&window);
    app_finish(&app);
}

TEST(a_wait_ends_for_a_frame_that_is_not_selected)
{
    fixture_set("FRAMES", "none");
    struct app app = {0};
    struct window window = window_open(&app);
    assert_ok(present_with_id(&window, window_draw(&window, 500), UINT64_MAX));
    assert_ok(wait_for_id(&window, UINT64_MAX, UINT64_MAX));
    assert_true(json_is_null(fixture_member(0, "frame", 0, "file")));
    window_close(&window);
    app_finish(&app);
}

TEST(a_wait_for_a_refused_present_tells_why)
{
    fixture_set("SCENARIO", "1:out-of-date");
    struct app app = {0};
    struct window window = window_open(&app);
    const struct drawn late = window_draw(&window, 700);
    assert_ok(present_with_id(&window, window_draw(&window, 500), 1));
    assert_result(present_with_id(&window, late, 2), VK_ERROR_OUT_OF_DATE_KHR);
    assert_result(wait_for_id(&window, 2, UINT64_MAX), VK_ERROR_OUT_OF_DATE_KHR);
    assert_ok(wait_for_id(&window, 1, UINT64_MAX));
    window_close(&window);
    app_finish(&app);
}

TEST(presenting_an_image_that_was_not_acquired_fails_the_capture)
{
    struct app app = {.unvalidated = true};
    struct window window = window_open(&app);
    fixture_listen();
    const VkResult result = window_present(&window, (struct drawn){.index = 99}, NULL);
    const char *log = fixture_heard();
    assert_result(result, VK_ERROR_SURFACE_LOST_KHR);
    assert_contains(log, "not acquired");
    window_close(&window);
    app_finish(&app);
    assert_int_equal(json_array_size(fixture_events(0, "end")), 0);
}

TEST(a_present_that_runs_out_of_memory_can_be_repeated)
{
    if (!fixture_is_strict())
        skip();
    struct app app = {.unvalidated = true};
    struct window windows[] = {window_open(&app), window_open(&app)};
    const struct drawn drawn[] = {window_draw(&windows[0], 400), window_draw(&windows[1], 700)};
    VkResult results[2];
    DEVICE_CALL(&app, vkStrictFailSubmit)(0, VK_ERROR_OUT_OF_DEVICE_MEMORY);
    assert_result(present_all(windows, drawn, 2, NULL, results), VK_ERROR_OUT_OF_DEVICE_MEMORY);
    assert_result(results[1], VK_ERROR_OUT_OF_DEVICE_MEMORY);
    assert_ok(present_all(windows, drawn, 2, NULL, results));
    window_close(&windows[0]);
    window_close(&windows[1]);
    app_finish(&app);
    EXPECT_FRAMES(0, 400);
    EXPECT_FRAMES(1, 700);
}

TEST(a_device_lost_during_a_copy_is_reported_as_such)
{
    if (!fixture_is_strict())
        skip();
    struct app app = {.unvalidated = true};
    struct window window = window_open(&app);
    window_show(&window, 300);
    const struct drawn drawn[] = {window_draw(&window, 400), window_draw(&window, 500)};
    VkSemaphore timeline = app_timeline(&app);
    assert_ok(vkQueueWaitIdle(app.queues[0]));
    app_stall(&app, timeline);
    assert_ok(present_with_id(&window, drawn[0], 1));
    fixture_listen();
    DEVICE_CALL(&app, vkStrictLoseDevice)(VK_TRUE);
    const VkResult results[] = {wait_for_id(&window, 1, UINT64_MAX), window_try_acquire(&window)};
    app_signal(&app, timeline, 1);
    const VkResult presented = window_present(&window, drawn[1], NULL);
    DEVICE_CALL(&app, vkStrictLoseDevice)(VK_FALSE);
    const char *log = fixture_heard();
    assert_result(results[0], VK_ERROR_DEVICE_LOST);
    assert_result(results[1], VK_ERROR_DEVICE_LOST);
    assert_result(presented, VK_ERROR_DEVICE_LOST);
    assert_contains(log, "lost the device");
    window_close(&window);
    app_finish(&app);
}

static void check_lost_present(VkResult failure, uint32_t passing)
{
    struct app app = {.unvalidated = true};
    struct window windows[] = {window_open(&app), window_open(&app), window_open(&app)};
    const struct drawn drawn[] = {window_draw(&windows[0], 400), window_draw(&windows[1], 700)};
    const VkFence fences[] = {VK_NULL_HANDLE, app_fence(&app)};
    const VkSwapchainPresentFenceInfoEXT chain = {
        VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT, NULL, 2, fences};
    VkResult results[2];
    DEVICE_CALL(&app, vkStrictFailSubmit)(passing, failure);
    assert_result(present_all(windows, drawn, 2, &chain, results), VK_ERROR_DEVICE_LOST);
    assert_result(results[0], passing > 0 ? VK_SUCCESS : VK_ERROR_DEVICE_LOST);
    app_wait(&app, fences[1]);
    for (size_t i = 0; i < COUNT_OF(windows); i++) {
        assert_result(window_try_acquire(&windows[i]), VK_ERROR_DEVICE_LOST);
        assert_result(wait_for_id(&windows[i], 1, UINT64_MAX), VK_ERROR_DEVICE_LOST);
        window_close(&windows[i]);
    }
    app_finish(&app);
    assert_int_equal(json_array_size(fixture_events(1, "end")), 0);
    assert_contains(json_string_value(fixture_member(1, "error", 0, "message")), "lost the device");
}

TEST(a_device_lost_in_a_presents_submit_is_remembered_by_all_its_swapchains)
{
    if (!fixture_is_strict())
        skip();
    check_lost_present(VK_ERROR_DEVICE_LOST, 0);
}

/* The specification allows an out-of-memory result only from a call that has changed nothing. */
TEST(a_present_that_runs_out_of_memory_halfway_loses_the_device)
{
    if (!fixture_is_strict())
        skip();
    check_lost_present(VK_ERROR_OUT_OF_DEVICE_MEMORY, 1);
    EXPECT_FRAMES(0, 400);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        DRIVER_TEST(each_present_mode_captures_every_present),
        DRIVER_TEST(the_mode_can_change_at_each_present),
        DRIVER_TEST(an_incremental_present_captures_the_whole_image),
        DRIVER_TEST(images_are_captured_in_the_order_of_their_presents),
        DRIVER_TEST(contents_survive_a_present),
        DRIVER_TEST(any_family_that_can_copy_presents),
        DRIVER_TEST(a_device_needs_no_queue_of_family_0),
        DRIVER_TEST(one_call_presents_to_several_swapchains),
        DRIVER_TEST(a_call_reports_the_worst_of_its_swapchains_results),
        DRIVER_TEST(an_out_of_date_present_waits_on_its_semaphore_and_signals_its_fence),
        DRIVER_TEST(a_present_to_a_lost_surface_waits_on_its_semaphore_and_signals_its_fence),
        DRIVER_TEST(present_fences_wait_for_the_queue_and_signal_in_order),
        DRIVER_TEST(a_wait_ends_when_the_file_of_that_id_or_a_later_one_is_in_place),
        DRIVER_TEST(id_0_is_no_id),
        DRIVER_TEST(a_wait_ends_for_a_frame_that_is_not_selected),
        DRIVER_TEST(a_wait_for_a_refused_present_tells_why),
        DRIVER_TEST(presenting_an_image_that_was_not_acquired_fails_the_capture),
        DRIVER_TEST(a_present_that_runs_out_of_memory_can_be_repeated),
        DRIVER_TEST(a_present_that_runs_out_of_memory_halfway_loses_the_device),
        DRIVER_TEST(a_device_lost_during_a_copy_is_reported_as_such),
        DRIVER_TEST(a_device_lost_in_a_presents_submit_is_remembered_by_all_its_swapchains),
    };
    return RUN_DRIVER_TESTS(tests);
}
