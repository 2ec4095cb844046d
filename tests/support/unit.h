/* cmocka, with the headers that it expects before it. */
#ifndef HDRSINK_TESTS_SUPPORT_UNIT_H
#define HDRSINK_TESTS_SUPPORT_UNIT_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#ifdef __clang_analyzer__
/* Tells the analyser that a failed assertion does not return. */
#define CMOCKA_NORETURN_HINT(ok) ((ok) ? (void)0 : abort())
#endif

#include <cmocka.h>

#ifdef __clang_analyzer__
#undef assert_true
#undef assert_non_null
#define assert_true(condition) CMOCKA_NORETURN_HINT(condition)
#define assert_non_null(pointer) CMOCKA_NORETURN_HINT((pointer) != NULL)
#endif

#define TEST(name) static void name(void **state __attribute__((unused)))

#define assert_near(actual, expected, tolerance)                                                   \
    do {                                                                                           \
        const double actual_ = (actual);                                                           \
        const double expected_ = (expected);                                                       \
        if (!(fabs(actual_ - expected_) <= (tolerance)))                                           \
            fail_msg("%s is %.9g, not %.9g", #actual, actual_, expected_);                         \
    } while (0)

#define assert_contains(text, part)                                                                \
    do {                                                                                           \
        if (!strstr(text, part))                                                                   \
            fail_msg("\"%s\" lacks \"%s\"", text, part);                                           \
    } while (0)

#endif
