/* Settings, frame lists and scenarios. The first byte picks the setting, and the rest is its value:
 * it is either refused by name, or gives settings within their limits. */
#include <string.h>

#include "core/settings/settings.h"
#include "tests/support/fuzz.h"

static void require_sound(const struct settings *settings)
{
    REQUIRE(settings->output[0] == '/');
    REQUIRE(settings->threads >= 1 && settings->threads <= THREAD_LIMIT);
    REQUIRE(settings->sdr_white > 0 && settings->sdr_white <= 10000);
    REQUIRE(settings->size.width <= FRAME_EXTENT_LIMIT);
    REQUIRE((settings->size.width == 0) == (settings->size.height == 0));
    for (size_t i = 0; i < settings->frames.count; i++)
        REQUIRE(frame_list_has(&settings->frames, settings->frames.ranges[i].first));
    uint64_t previous = 1;
    for (size_t i = 0; i < settings->scenario.count; i++) {
        REQUIRE(settings->scenario.events[i].after >= previous);
        previous = settings->scenario.events[i].after;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* With a slash, a value could name any file of the machine. */
    static char entry[4096];
    if (size == 0 || size > 2048)
        return 0;
    const struct setting *setting = &settings_table[data[0] % settings_count];
    if (memchr(data + 1, '/', size - 1) && strcmp(setting->name, "frames") != 0)
        return 0;
    char variable[SETTING_VARIABLE_SIZE];
    setting_variable(setting, variable);
    text_format(entry, sizeof entry, "%s=%.*s", variable, (int)size - 1, (const char *)data + 1);
    putenv(entry);
    struct settings settings;
    struct error error;
    if (settings_load(&settings, &error))
        require_sound(&settings);
    else
        REQUIRE(strstr(error.text, variable));
    settings_finish(&settings);
    unsetenv(variable);
    return 0;
}

void fuzz_seeds(void (*add)(const void *data, size_t size))
{
    static const char *const examples[][2] = {
        {"frames", "0,10-20,100-,0-600/60"},
        {"scenario",
         "30:display=sdr,60:resize=1280x720,90:suboptimal,9:out-of-date,1:surface-lost"},
        {"size", "1280x720"},
        {"vendor-id", "0x1002"},
    };
    for (size_t i = 0; i < settings_count; i++) {
        const char *value = settings_table[i].fallback;
        for (size_t j = 0; j < COUNT_OF(examples); j++)
            if (strcmp(examples[j][0], settings_table[i].name) == 0)
                value = examples[j][1];
        char input[256];
        add(input, text_format(input, sizeof input, "%c%s", (char)i, value));
    }
}
