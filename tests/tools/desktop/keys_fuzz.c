/* A scenario's input events, as far as the keymap. */
#include <string.h>

#include "core/display/scenario.h"
#include "tests/support/fuzz.h"
#include "tools/desktop/base/keymap.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct keymap *keymap;
    struct error error;
    struct scenario scenario = {0};
    REQUIRE(keymap || (keymap = keymap_create(&error)));
    /* A display would be the name of a file. */
    if (memchr(data, '/', size) ||
        !scenario_parse((struct span){(const char *)data, size}, "/nonexistent", &scenario, &error))
        return 0;
    for (size_t i = 0; i < scenario.count; i++) {
        const struct scenario_event *event = &scenario.events[i];
        struct chord chord;
        REQUIRE(event->x < FRAME_EXTENT_LIMIT && event->y < FRAME_EXTENT_LIMIT);
        if (!keymap_read_chord(keymap, event->keys, &chord, &error))
            continue;
        REQUIRE(chord.count >= 1 && chord.count <= KEYMAP_CHORD_LIMIT);
        for (size_t k = 0; k < chord.count; k++)
            REQUIRE(chord.codes[k] >= 8 && chord.codes[k] < KEYMAP_CODE_LIMIT);
    }
    scenario_finish(&scenario);
    return 0;
}

void fuzz_seeds(void (*add)(const void *data, size_t size))
{
    static const char events[] = "1:key=Ctrl+Alt+A+B+C,2:key-down=Page_Up,3:click=10x20,4:key==";
    add(events, strlen(events));
}
