/* Runs a fuzz target on seeded mutations of its good inputs. Given a folder, it writes the good
 * inputs there instead, as a corpus for libFuzzer. */
#include <string.h>

#include "core/base/file.h"
#include "core/base/text.h"
#include "tests/support/fuzz.h"
#include "tests/support/random.h"

enum { MUTATIONS_PER_SEED = 1000, MOST_EDITS = 4, MOST_GROWTH = 16 };

static const char *corpus;
static uint64_t seed_count;

static size_t edit(uint8_t *bytes, size_t size, uint64_t *state)
{
    static const uint8_t telling[] = {0, 1, 0x7F, 0x80, 0xFF, '0', '9', '-', ',', '"', '\n'};
    const size_t at = random_below(state, size);
    const size_t length =
        1 + random_below(state, size - at < MOST_GROWTH ? size - at : MOST_GROWTH);
    switch (random_below(state, 8)) {
    case 0:
        return at;
    case 1:
        memmove(bytes + at, bytes + at + length, size - at - length);
        return size - length;
    case 2:
        memmove(bytes + at + length, bytes + at, size - at);
        return size + length;
    case 3:
    case 4:
        bytes[at] = telling[random_below(state, sizeof telling)];
        return size;
    default:
        bytes[at] ^= (uint8_t)(1U << random_below(state, 8));
        return size;
    }
}

static void mutate(const void *data, size_t size)
{
    uint64_t state = ++seed_count;
    uint8_t *bytes = malloc(size + (size_t)MOST_EDITS * MOST_GROWTH);
    REQUIRE(bytes);
    LLVMFuzzerTestOneInput(data, size);
    for (size_t i = 0; i < MUTATIONS_PER_SEED; i++) {
        size_t length = size;
        memcpy(bytes, data, size);
        for (size_t edits = 1 + random_below(&state, MOST_EDITS); edits > 0 && length > 0; edits--)
            length = edit(bytes, length, &state);
        /* An exact copy, so that a sanitizer sees any read past the end. */
        uint8_t *exact = malloc(length > 0 ? length : 1);
        REQUIRE(exact);
        LLVMFuzzerTestOneInput(memcpy(exact, bytes, length), length);
        free(exact);
    }
    free(bytes);
}

static void save(const void *data, size_t size)
{
    char path[4096];
    struct error error;
    text_format(path, sizeof path, "%s/seed%d", corpus, (int)++seed_count);
    REQUIRE(file_make_folders(corpus, &error) && file_replace(path, data, size, &error));
}

int main(int argc, char **argv)
{
    corpus = argc > 1 ? argv[1] : NULL;
    fuzz_seeds(corpus ? save : mutate);
    REQUIRE(seed_count > 0);
    return 0;
}
