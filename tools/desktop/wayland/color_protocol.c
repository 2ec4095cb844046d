#include "tools/desktop/wayland/color_protocol.h"

#include <wayland-server.h>

#include "core/base/text.h"

#define TYPES(...) ((const struct wl_interface *[]){__VA_ARGS__})
#define MESSAGES(list) (int)COUNT_OF(list), list

/* For messages without objects; the longest has eight arguments. */
static const struct wl_interface *plain[8];

static const struct wl_message manager_requests[] = {
    {"destroy", "", plain},
    {"get_output", "no", TYPES(&color_output_interface, &wl_output_interface)},
    {"get_surface", "no", TYPES(&color_surface_interface, &wl_surface_interface)},
    {"get_surface_feedback", "no", TYPES(&color_feedback_interface, &wl_surface_interface)},
    {"create_icc_creator", "n", plain},
    {"create_parametric_creator", "n", TYPES(&color_creator_interface)},
    {"create_windows_scrgb", "n", TYPES(&color_description_interface)},
};
static const struct wl_message manager_events[] = {
    {"supported_intent", "u", plain},
    {"supported_feature", "u", plain},
    {"supported_tf_named", "u", plain},
    {"supported_primaries_named", "u", plain},
    {"done", "", plain},
};
const struct wl_interface color_manager_interface = {
    "wp_color_manager_v1", 1, MESSAGES(manager_requests), MESSAGES(manager_events)};

static const struct wl_message output_requests[] = {
    {"destroy", "", plain},
    {"get_image_description", "n", TYPES(&color_description_interface)},
};
static const struct wl_message output_events[] = {{"image_description_changed", "", plain}};
const struct wl_interface color_output_interface = {
    "wp_color_management_output_v1", 1, MESSAGES(output_requests), MESSAGES(output_events)};

static const struct wl_message surface_requests[] = {
    {"destroy", "", plain},
    {"set_image_description", "ou", TYPES(&color_description_interface, NULL)},
    {"unset_image_description", "", plain},
};
const struct wl_interface color_surface_interface = {"wp_color_management_surface_v1", 1,
                                                     MESSAGES(surface_requests)};

static const struct wl_message feedback_requests[] = {
    {"destroy", "", plain},
    {"get_preferred", "n", TYPES(&color_description_interface)},
    {"get_preferred_parametric", "n", TYPES(&color_description_interface)},
};
static const struct wl_message feedback_events[] = {{"preferred_changed", "u", plain}};
const struct wl_interface color_feedback_interface = {"wp_color_management_surface_feedback_v1", 1,
                                                      MESSAGES(feedback_requests),
                                                      MESSAGES(feedback_events)};

static const struct wl_message creator_requests[] = {
    {"create", "n", TYPES(&color_description_interface)},
    {"set_tf_named", "u", plain},
    {"set_tf_power", "u", plain},
    {"set_primaries_named", "u", plain},
    {"set_primaries", "iiiiiiii", plain},
    {"set_luminances", "uuu", plain},
    {"set_mastering_display_primaries", "iiiiiiii", plain},
    {"set_mastering_luminance", "uu", plain},
    {"set_max_cll", "u", plain},
    {"set_max_fall", "u", plain},
};
const struct wl_interface color_creator_interface = {"wp_image_description_creator_params_v1", 1,
                                                     MESSAGES(creator_requests)};

static const struct wl_message description_requests[] = {
    {"destroy", "", plain},
    {"get_information", "n", TYPES(&color_information_interface)},
};
static const struct wl_message description_events[] = {
    {"failed", "us", plain},
    {"ready", "u", plain},
};
const struct wl_interface color_description_interface = {
    "wp_image_description_v1", 1, MESSAGES(description_requests), MESSAGES(description_events)};

static const struct wl_message information_events[] = {
    {"done", "", plain},
    {"icc_file", "hu", plain},
    {"primaries", "iiiiiiii", plain},
    {"primaries_named", "u", plain},
    {"tf_power", "u", plain},
    {"tf_named", "u", plain},
    {"luminances", "uuu", plain},
    {"target_primaries", "iiiiiiii", plain},
    {"target_luminance", "uu", plain},
    {"target_max_cll", "u", plain},
    {"target_max_fall", "u", plain},
};
const struct wl_interface color_information_interface = {"wp_image_description_info_v1", 1, 0, NULL,
                                                         MESSAGES(information_events)};
