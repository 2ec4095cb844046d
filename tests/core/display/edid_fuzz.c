/* EDIDs, binary and hex. A binary one is tried again with its checksums put right, since few
 * mutations would otherwise get past them. */
#include "core/base/log.h"
#include "core/display/edid.h"
#include "tests/support/display_invariants.h"

static void seal(uint8_t *data, size_t size)
{
    for (size_t at = 0; at + EDID_BLOCK_SIZE <= size; at += EDID_BLOCK_SIZE) {
        uint8_t *checksum = &data[at + EDID_BLOCK_SIZE - 1];
        *checksum = 0;
        for (const uint8_t *byte = data + at; byte < checksum; byte++)
            *checksum -= *byte;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    log_set_level(LOG_ERROR);
    require_sound_or_refused(data, size);
    if (edid_has_header(data, size)) {
        uint8_t *sealed = malloc(size);
        REQUIRE(sealed);
        seal(memcpy(sealed, data, size), size);
        require_sound_or_refused(sealed, size);
        free(sealed);
    }
    return 0;
}

void fuzz_seeds(void (*add)(const void *data, size_t size))
{
    /* clang-format off */
    uint8_t edid[3 * EDID_BLOCK_SIZE] = {
        0, 255, 255, 255, 255, 255, 255, 0,
        [18] = 1, 4,
        [25] = 0, 0, 174, 82, 68, 177, 38, 15, 80, 84,                 /* P3 */
        0xFF, 0xFF, 0x80, 0x81, 0x80,                                  /* legacy modes */
        [54] = 0x88, 0x13, 0x20, 200, 0x30, 0x58, 25, 0x20,            /* 800x600 */
        [75] = 0xFC, 0, 'F', 'u', 'z', 'z', '\n',
        [126] = 2,
        [128] = 2, 3, 43, 0,                                           /* CTA */
        0x43, 16, 97, 4,                                               /* video codes */
        0xE6, 6, 13, 1, 128, 96, 51,                                   /* HDR */
        0x6D, 0x1A, 0, 0, 2, 11, 48, 144, 0, 4, 128, 10, 96, 51,       /* FreeSync */
        0x6D, 3, 12, 0, 0x10, 0, 0, 0, 0x20, 0, 0x60, 1, 2, 3,         /* HDMI */
        [256] = 0x70, 0x20, 62, 2, 0,                                  /* DisplayID */
        0x22, 0, 20, 0xBF, 0x27, 9, 0, 0x3F, 11, 119, 0, 0, 0, 0, 0, 7, 7, 199, 0, 0, 0, 0, 0,
        0x81, 0, 4, 0xE3, 6, 5, 1,
        0x21, 0, 29, [315] = 0x40, 0x5E, 0xD0, 0x60, 0x18, 0x10,
    };
    /* clang-format on */
    struct display display;
    struct error error;
    seal(edid, sizeof edid);
    REQUIRE(edid_read(edid, sizeof edid, "seed", &display, &error) && display.local_dimming);
    add(edid, sizeof edid);

    struct buffer text = {0};
    buffer_append_text(&text, "DP-1 connected\n\tEDID: ");
    for (size_t i = 0; i < sizeof edid; i++)
        buffer_printf(&text, "%s%02x", i % 16 == 0 ? "\n\t\t" : "", edid[i]);
    buffer_append_text(&text, "\n\tmax bpc: 12\n");
    add(text.data, text.size);
    buffer_finish(&text);
}
