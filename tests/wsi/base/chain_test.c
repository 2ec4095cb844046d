/* pNext chains from which the driver must take its own structs, without harm to the others. */
#include <errno.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "tests/support/driver/window.h"

/* The renderer's struct stands between ours. The renderers lack one of its features, so their
 * refusal shows that they saw it. Nothing is written to `memory` while the driver has it. */
static void check_chain_at(struct app *app, VkPhysicalDeviceFeatures2 *theirs, void *memory,
                           size_t size)
{
    static const VkPhysicalDevicePresentIdFeaturesKHR last = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_ID_FEATURES_KHR, NULL, VK_TRUE};
    const VkPhysicalDevicePresentWaitFeaturesKHR first = {
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_WAIT_FEATURES_KHR, theirs, VK_TRUE};
    app->device_chain = &first;
    for (VkBool32 sparse = 0; sparse < 2; sparse++) {
        *theirs = (VkPhysicalDeviceFeatures2){VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2,
                                              (void *)&last,
                                              {.sparseResidency16Samples = sparse}};
        assert_int_equal(mprotect(memory, size, PROT_READ), 0);
        assert_result(app_create_device(app), sparse ? VK_ERROR_FEATURE_NOT_PRESENT : VK_SUCCESS);
        assert_int_equal(mprotect(memory, size, PROT_READ | PROT_WRITE), 0);
        app_finish_device(app);
    }
    app->device_chain = NULL;
}

/* Once across two pages, and once at the very end of what can be read. */
static void *check_read_only_chains(void *app)
{
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    char *memory = mmap(NULL, 3 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    assert_true(memory != MAP_FAILED);
    assert_int_equal(mprotect(memory + 2 * page, page, PROT_NONE), 0);
    check_chain_at(app, (VkPhysicalDeviceFeatures2 *)(memory + page - 32), memory, 2 * page);
    check_chain_at(app, (VkPhysicalDeviceFeatures2 *)(memory + 2 * page) - 1, memory, 2 * page);
    munmap(memory, 3 * page);
    return NULL;
}

TEST(a_read_only_chain_reaches_the_renderer_without_our_structs)
{
    struct app app = {.unvalidated = true};
    assert_ok(app_create_instance(&app));
    check_read_only_chains(&app);
    app_finish(&app);
}

/* The filter binds this thread alone, and those that it starts. */
static void *check_in_sandbox(void *app)
{
    struct sock_filter rules[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_process_vm_readv, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    const struct sock_fprog filter = {COUNT_OF(rules), rules};
    if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 ||
        prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) != 0)
        return NULL;
    check_read_only_chains(app);
    return app;
}

TEST(a_chain_is_copied_where_a_sandbox_forbids_reading_processes)
{
    struct app app = {.unvalidated = true};
    assert_ok(app_create_instance(&app));
    pthread_t thread;
    void *checked = NULL;
    assert_int_equal(pthread_create(&thread, NULL, check_in_sandbox, &app), 0);
    pthread_join(thread, &checked);
    app_finish(&app);
    if (!checked)
        skip();
}

/* A submit that waits on acquire's semaphore loses the second struct, so the first is copied. */
static VkResult submit_with_chain(const struct app *app, VkSemaphore acquired)
{
    const VkTimelineSemaphoreSubmitInfo values = {VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO};
    VkProtectedSubmitInfo *first = malloc(sizeof *first);
    assert_non_null(first);
    *first = (VkProtectedSubmitInfo){VK_STRUCTURE_TYPE_PROTECTED_SUBMIT_INFO, &values, VK_FALSE};
    const VkSubmitInfo batch = {VK_STRUCTURE_TYPE_SUBMIT_INFO, first, 1, &acquired,
                                &(VkPipelineStageFlags){VK_PIPELINE_STAGE_ALL_COMMANDS_BIT}};
    const VkResult result = vkQueueSubmit(app->queues[0], 1, &batch, VK_NULL_HANDLE);
    free(first);
    return result;
}

static void check_submit(bool has_descriptors)
{
    struct app app = {.unvalidated = true};
    struct window window = window_open(&app);
    VkSemaphore acquired = app_semaphore(&app);
    window_show(&window, 500);
    assert_ok(window_acquire(&window, UINT64_MAX, acquired, VK_NULL_HANDLE, &(uint32_t){0}));
    struct rlimit usual;
    assert_int_equal(getrlimit(RLIMIT_NOFILE, &usual), 0);
    if (!has_descriptors)
        assert_int_equal(setrlimit(RLIMIT_NOFILE, &(struct rlimit){0, usual.rlim_max}), 0);
    const VkResult result = submit_with_chain(&app, acquired);
    setrlimit(RLIMIT_NOFILE, &usual);
    assert_ok(result);
    window_close(&window);
    app_finish(&app);
    EXPECT_FRAMES(0, 500);
}

/* This one runs under Valgrind too. */
TEST(a_small_struct_on_the_heap_is_copied)
{
    check_submit(true);
}

TEST(a_chain_is_copied_with_no_descriptor_free)
{
    fixture_set("SYNC", "1");
    check_submit(false);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        DRIVER_TEST(a_read_only_chain_reaches_the_renderer_without_our_structs),
        DRIVER_TEST(a_chain_is_copied_where_a_sandbox_forbids_reading_processes),
        DRIVER_TEST(a_small_struct_on_the_heap_is_copied),
        DRIVER_TEST(a_chain_is_copied_with_no_descriptor_free),
    };
    return RUN_DRIVER_TESTS(tests);
}
