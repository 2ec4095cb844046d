/* What a fuzz target provides. seeded_main.c turns it into a quick property test. */
#ifndef HDRSINK_TESTS_SUPPORT_FUZZ_H
#define HDRSINK_TESTS_SUPPORT_FUZZ_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
/* Passes `add` a few good inputs. */
void fuzz_seeds(void (*add)(const void *data, size_t size));

#define REQUIRE(condition)                                                                         \
    ((condition)                                                                                   \
         ? (void)0                                                                                 \
         : (fprintf(stderr, "%s:%d: %s is false\n", __FILE__, __LINE__, #condition), abort()))

#endif
