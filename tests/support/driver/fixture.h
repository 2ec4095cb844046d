/* What every driver test starts with: an empty output folder, default settings, and the renderer
 * that the program's argument names. A test fails if the validation layer has spoken. */
#ifndef HDRSINK_TESTS_SUPPORT_DRIVER_FIXTURE_H
#define HDRSINK_TESTS_SUPPORT_DRIVER_FIXTURE_H

#include <jansson.h>
#include <stdbool.h>
#include <vulkan/vulkan_core.h>

#include "core/base/text.h"
#include "core/base/thread.h"
#include "tests/support/unit.h"

#define DRIVER_TEST(name) cmocka_unit_test_setup_teardown(name, fixture_set_up, fixture_tear_down)
/* The whole of main. The arguments are `RENDERER [PATTERN OF TEST NAMES]`. */
#define RUN_DRIVER_TESTS(tests)                                                                    \
    (fixture_choose(argc, argv), cmocka_run_group_tests(tests, NULL, NULL))

#define assert_result(call, expected) assert_int_equal((int64_t)(call), (int64_t)(expected))
#define assert_ok(call) assert_result(call, VK_SUCCESS)

/* Exits with the status for a skip if SwiftShader is named and absent, unless CI is set. */
void fixture_choose(int argc, char **argv);
int fixture_set_up(void **state);
int fixture_tear_down(void **state);

/* For what needs the strict renderer's queue families or its faults. */
bool fixture_is_strict(void);
/* The test's own folder. The capture goes to "out" within it. */
const char *fixture_folder(void);
/* Sets HDRSINK_<name> until the end of the test. */
void fixture_set(const char *name, const char *value);
/* Counts and prints a message of the validation layer's. Safe on any thread. */
void fixture_complain(const char *message);

/* Collects standard error from the first call to the second, which returns it. */
void fixture_listen(void);
const char *fixture_heard(void);

/* A surface's journal lines of one event, as an array that lasts until the end of the test. */
const json_t *fixture_events(uint32_t surface, const char *event);
/* A member of one of those lines. */
const json_t *fixture_member(uint32_t surface, const char *event, size_t index, const char *key);
bool fixture_has_file(uint32_t surface, uint32_t frame);
/* The surface's frames are exactly these flat greys, given as 10-bit PQ codes. */
void fixture_expect_frames(uint32_t surface, const uint32_t *codes, size_t count);
#define EXPECT_FRAMES(surface, ...)                                                                \
    fixture_expect_frames(surface, (const uint32_t[]){__VA_ARGS__},                                \
                          COUNT_OF(((const uint32_t[]){__VA_ARGS__})))

#endif
