/* Journals, through every rule of the check: one is refused by file and line, or gives findings
 * that are whole and can be written as JSON. */
#include <math.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "core/base/file.h"
#include "encoders/journal/journal.h"
#include "tests/support/fuzz.h"
#include "tools/check/expectation.h"
#include "tools/check/findings.h"

static void require_whole(void *user, const struct finding *finding)
{
    struct buffer *text = user;
    struct error error;
    REQUIRE(finding->first_frame <= finding->last_frame);
    REQUIRE(finding->message[0] && finding->cause[0] && finding->rule->fix[0]);
    buffer_clear(text);
    finding_write_json(&(struct json_out){.buffer = text}, finding);
    json_t *parsed = json_in_parse(text->data, text->size, &error);
    REQUIRE(parsed);
    json_decref(parsed);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const struct expectation expected = {
        .frames = {&(struct frame_range){0, 4, 2}, 1},
        .has_color_space = true,
        .has_peak = true,
        .has_local_dimming = true,
        .most_peak = 500,
        .metadata_fields = 0xFFF,
    };
    const int file = memfd_create("journal", MFD_CLOEXEC);
    REQUIRE(file >= 0 && file_write_all(file, data, size));
    char path[64];
    text_format(path, sizeof path, "/proc/self/fd/%d", file);
    struct buffer text = {0};
    struct error error;
    if (!findings_stream(path, &expected, require_whole, &text, NULL, &error))
        REQUIRE(strstr(error.text, path) && strstr(error.text, ": line "));
    buffer_finish(&text);
    close(file);
    return 0;
}

static void add_swapchain(struct buffer *text, uint64_t id, struct surface_format format)
{
    const struct hdr_state described = {true, {color_p3, 1000, 0.005F, 800, 400}};
    const struct hdr_state faulty = {true, {color_bt2020, 1e7F, NAN, 270, 500}};
    const struct measured measured = {9999, 450, 1, 2, 30};
    journal_swapchain(text, &(struct journal_swapchain){id, {8, 8}, format, id == 0, "FIFO"});
    journal_skipped(text, (struct journal_place){id, 3 * id}, &(struct region){1, 1, 2, 2});
    journal_frame(text, &(struct presented_frame){{id, 3 * id}, {.hdr = described}, "menu"}, NULL,
                  &measured);
    journal_frame(text, &(struct presented_frame){{id, 3 * id + 1}, {.hdr = faulty}}, "000001.png",
                  NULL);
    journal_frame(text, &(struct presented_frame){{0, 3 * id + 2}}, NULL, &measured);
}

void fuzz_seeds(void (*add)(const void *data, size_t size))
{
    static const struct surface_format formats[] = {{PIXEL_RGBA16_FLOAT, SPACE_SCRGB},
                                                    {PIXEL_A2R10G10B10, SPACE_NATIVE},
                                                    {PIXEL_RGBA16_FLOAT, SPACE_HLG}};
    struct scenario_event event = {.after = 3, .action = SCENARIO_DISPLAY};
    display_builtin(0, &event.display);
    event.display.format_count = 1;
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        struct buffer text = {0};
        const struct journal_place place = {0, 3};
        journal_surface(&text,
                        &(struct journal_surface){"headless", "a", "r", "1", &event.display, 203});
        add_swapchain(&text, 0, (struct surface_format){PIXEL_A2B10G10R10, SPACE_HDR10});
        journal_scenario(&text, &event);
        journal_refused(&text, place, "acquire", "out-of-date", 2);
        journal_misuse(&text, place, "VUID-vkSetLocalDimmingAMD-localDimmingSupport-04618", "m");
        add_swapchain(&text, 1, formats[i]);
        if (i == 0)
            journal_error(&text, "disk full");
        else if (i == 1)
            journal_died(&text, &(struct journal_death){11}, 1);
        else
            journal_end(&text, 6, 2);
        add(text.data, text.size);
        buffer_finish(&text);
    }
}
