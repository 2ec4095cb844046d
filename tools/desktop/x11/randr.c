#include "tools/desktop/x11/randr.h"

#include <inttypes.h>
#include <stdlib.h>

#include "core/display/edid_writer.h"

bool randr_init(struct randr *randr, const struct screen *screen, struct error *error)
{
    xcb_connection_t *connection = screen->connection;
    const xcb_screen_t *root = xcb_setup_roots_iterator(xcb_get_setup(connection)).data;
    *randr = (struct randr){
        .screen = screen,
        .largest = {root->width_in_pixels, root->height_in_pixels},
        .largest_millimetres = {root->width_in_millimeters, root->height_in_millimeters},
    };
    free(
        xcb_randr_query_version_reply(connection, xcb_randr_query_version(connection, 1, 3), NULL));
    xcb_randr_get_screen_resources_reply_t *resources = xcb_randr_get_screen_resources_reply(
        connection, xcb_randr_get_screen_resources(connection, screen->root), NULL);
    const bool ok = resources && resources->num_outputs > 0 && resources->num_crtcs > 0;
    if (ok) {
        randr->output = xcb_randr_get_screen_resources_outputs(resources)[0];
        randr->crtc = xcb_randr_get_screen_resources_crtcs(resources)[0];
    }
    free(resources);
    return ok || error_set(error, "this Xvfb has no RandR output; version 1.19 or later has");
}

/* Clients compute the rate from the clock and the totals. */
static xcb_randr_mode_t create_mode(const struct randr *randr, struct display_mode mode)
{
    const uint16_t width = (uint16_t)mode.extent.width;
    const uint16_t height = (uint16_t)mode.extent.height;
    const uint64_t clock = ((uint64_t)width * height * mode.millihertz + 500) / 1000;
    /* Where the true clock is too fast for its field or too slow to be exact, a thousand lines of a
     * thousand pixels stand in. */
    const bool fits = clock <= UINT32_MAX && (uint32_t)width * height >= 1000;
    char name[48];
    const size_t length =
        text_format(name, sizeof name, "%ux%u_%.3f", width, height, mode.millihertz / 1000.0);
    const xcb_randr_mode_info_t info = {
        .width = width,
        .height = height,
        .dot_clock = fits ? (uint32_t)clock : mode.millihertz * 1000,
        .hsync_start = width,
        .hsync_end = width,
        .htotal = fits ? width : 1000,
        .vsync_start = height,
        .vsync_end = height,
        .vtotal = fits ? height : 1000,
        .name_len = (uint16_t)length,
    };
    xcb_connection_t *connection = randr->screen->connection;
    xcb_randr_create_mode_reply_t *reply = xcb_randr_create_mode_reply(
        connection,
        xcb_randr_create_mode(connection, randr->screen->root, info, (uint32_t)length, name), NULL);
    const xcb_randr_mode_t id = reply ? reply->mode : XCB_NONE;
    free(reply);
    return id;
}

static xcb_randr_mode_t find_mode(const struct randr *randr, struct display_mode mode)
{
    for (uint32_t i = 0; i < randr->mode_count; i++)
        if (extent_equal(randr->modes[i].mode.extent, mode.extent) &&
            randr->modes[i].mode.millihertz == mode.millihertz)
            return randr->modes[i].id;
    return XCB_NONE;
}

static void add_modes(struct randr *randr, const struct randr *before,
                      const struct display *display)
{
    randr->mode_count = 0;
    for (uint32_t i = 0; i < display->mode_count; i++) {
        const struct display_mode mode = display->modes[i];
        if (mode.extent.width > randr->largest.width ||
            mode.extent.height > randr->largest.height || find_mode(randr, mode))
            continue;
        const xcb_randr_mode_t known = find_mode(before, mode);
        const xcb_randr_mode_t id = known ? known : create_mode(randr, mode);
        xcb_randr_add_output_mode(randr->screen->connection, randr->output, id);
        randr->modes[randr->mode_count].mode = mode;
        randr->modes[randr->mode_count++].id = id;
    }
}

static void remove_modes(const struct randr *randr, const struct randr *before)
{
    for (uint32_t i = 0; i < before->mode_count; i++) {
        if (find_mode(randr, before->modes[i].mode))
            continue;
        xcb_randr_delete_output_mode(randr->screen->connection, randr->output, before->modes[i].id);
        xcb_randr_destroy_mode(randr->screen->connection, before->modes[i].id);
    }
}

static bool set_mode(const struct randr *randr, xcb_randr_mode_t mode)
{
    xcb_connection_t *connection = randr->screen->connection;
    xcb_randr_set_crtc_config_reply_t *reply = xcb_randr_set_crtc_config_reply(
        connection,
        xcb_randr_set_crtc_config(connection, randr->crtc, XCB_CURRENT_TIME, XCB_CURRENT_TIME, 0, 0,
                                  mode, XCB_RANDR_ROTATION_ROTATE_0, mode ? 1 : 0, &randr->output),
        NULL);
    const bool ok = reply && reply->status == XCB_RANDR_SET_CONFIG_SUCCESS;
    free(reply);
    return ok;
}

/* The density stays as it was, since toolkits size their text by it. */
static void size_screen(const struct randr *randr, struct extent size)
{
    const struct extent whole = randr->largest_millimetres;
    const uint32_t width = whole.width * size.width / randr->largest.width;
    const uint32_t height = whole.height * size.height / randr->largest.height;
    xcb_randr_set_screen_size(randr->screen->connection, randr->screen->root, (uint16_t)size.width,
                              (uint16_t)size.height, width ? width : 1, height ? height : 1);
}

/* A mode must fit the screen at every step, so the screen first grows to hold both. */
static bool switch_mode(const struct randr *randr, struct extent size)
{
    const struct place root = screen_measure(randr->screen, randr->screen->root);
    const struct extent now = {root.width, root.height};
    const struct extent both = {now.width > size.width ? now.width : size.width,
                                now.height > size.height ? now.height : size.height};
    if (!extent_equal(both, now))
        size_screen(randr, both);
    const bool ok = set_mode(randr, find_mode(randr, randr->modes[0].mode));
    if (!extent_equal(both, size))
        size_screen(randr, size);
    return ok;
}

bool randr_show(struct randr *randr, const struct display *display, struct error *error)
{
    const struct screen *screen = randr->screen;
    const struct extent size = display->modes[0].extent;
    struct buffer edid = {0};
    edid_write(&edid, display);
    if (edid.failed) {
        buffer_finish(&edid);
        return error_no_memory(error);
    }
    const struct randr before = *randr;
    xcb_grab_server(screen->connection);
    xcb_randr_change_output_property(screen->connection, randr->output, screen->atoms[ATOM_EDID],
                                     XCB_ATOM_INTEGER, 8, XCB_PROP_MODE_REPLACE,
                                     (uint32_t)edid.size, edid.data);
    add_modes(randr, &before, display);
    const bool ok = randr->mode_count > 0 && switch_mode(randr, size);
    remove_modes(randr, &before);
    /* Few clients watch the property. This tells them that the output changed, as a plug would. */
    xcb_randr_set_output_primary(screen->connection, screen->root, XCB_NONE);
    xcb_randr_set_output_primary(screen->connection, screen->root, randr->output);
    xcb_ungrab_server(screen->connection);
    buffer_finish(&edid);
    return ok ||
           error_set(error, "Xvfb refuses a mode of %" PRIu32 "x%" PRIu32, size.width, size.height);
}
