/* JSON profiles of displays. */
#include "core/base/log.h"
#include "tests/support/display_invariants.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    log_set_level(LOG_ERROR);
    require_sound_or_refused(data, size);
    return 0;
}

void fuzz_seeds(void (*add)(const void *data, size_t size))
{
    static const char by_hand[] =
        "{\"red\":[0.7,0.3],\"white\":[0.31,0.33],\"max_luminance\":1400,\"min_luminance\":0.01,"
        "\"undimmed\":{\"max_luminance\":500},\"formats\":[{\"color_space\":\"HDR10\"}],"
        "\"modes\":[{\"width\":640,\"height\":480,\"refresh_hz\":59.94}]}";
    add(by_hand, strlen(by_hand));
    struct display display;
    struct buffer text = {0};
    display_builtin(0, &display);
    display.format_count = 3;
    display_write_json(&(struct json_out){.buffer = &text, .indented_levels = 2}, NULL, &display);
    add(text.data, text.size);
    buffer_finish(&text);
}
