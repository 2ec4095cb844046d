#include "tools/desktop/wayland/color_manager.h"

#include "tools/desktop/wayland/color_description.h"
#include "tools/desktop/wayland/color_protocol.h"
#include "tools/desktop/wayland/surface.h"

static const struct resource_kind output_kind = {
    &color_output_interface,
    (const struct request[]){{"get_image_description", color_description_of_display}, {0}}};

static bool is_live(struct wl_resource *resource, uint32_t inert_error)
{
    if (!resource_subject(resource))
        wl_resource_post_error(resource, inert_error, "the surface is destroyed");
    return resource_subject(resource) != NULL;
}

static void set_description(struct wl_resource *resource, const union wl_argument *arguments)
{
    const struct surface_color *color = color_description_read(resource_argument(arguments[0]));
    if (!color) {
        wl_resource_post_error(resource, SURFACE_BAD_DESCRIPTION, "the description has failed");
    } else if (arguments[1].u > INTENT_RELATIVE) {
        wl_resource_post_error(resource, SURFACE_BAD_INTENT, "intent %u is not offered",
                               arguments[1].u);
    } else if (is_live(resource, SURFACE_INERT)) {
        surface_of(resource_subject(resource))->pending.color = *color;
    }
}

static void drop_description(struct wl_resource *resource, const union wl_argument *arguments)
{
    (void)arguments;
    if (resource_subject(resource))
        surface_of(resource_subject(resource))->pending.color = (struct surface_color){0};
}

static void unset_description(struct wl_resource *resource, const union wl_argument *arguments)
{
    if (is_live(resource, SURFACE_INERT))
        drop_description(resource, arguments);
}

static const struct request surface_requests[] = {
    {"set_image_description", set_description},
    {"unset_image_description", unset_description},
    {"destroy", drop_description},
    {0},
};

static const struct resource_kind color_surface_kind = {&color_surface_interface, surface_requests};

static void get_preferred(struct wl_resource *resource, const union wl_argument *arguments)
{
    if (is_live(resource, FEEDBACK_INERT))
        color_description_of_display(resource, arguments);
}

static const struct request feedback_requests[] = {
    {"get_preferred", get_preferred},
    {"get_preferred_parametric", get_preferred},
    {0},
};

static const struct resource_kind feedback_kind = {&color_feedback_interface, feedback_requests};

static void get_output(struct wl_resource *manager, const union wl_argument *arguments)
{
    resource_create(manager, &output_kind, arguments[0].n, NULL);
}

static void get_surface(struct wl_resource *manager, const union wl_argument *arguments)
{
    struct wl_resource *surface = resource_argument(arguments[1]);
    if (resource_about(surface, &color_surface_kind))
        wl_resource_post_error(manager, MANAGER_SURFACE_EXISTS,
                               "the surface's colour is managed already");
    else
        resource_create(manager, &color_surface_kind, arguments[0].n, surface);
}

/* A client that waits to be told, and does not ask, knows the display before its first frame. */
static void get_feedback(struct wl_resource *manager, const union wl_argument *arguments)
{
    struct wl_resource *feedback =
        resource_create(manager, &feedback_kind, arguments[0].n, resource_argument(arguments[1]));
    if (feedback)
        wl_resource_post_event(feedback, FEEDBACK_PREFERRED_CHANGED,
                               compositor_of(manager)->display_identity);
}

static void create_icc_creator(struct wl_resource *manager, const union wl_argument *arguments)
{
    (void)arguments;
    wl_resource_post_error(manager, MANAGER_UNSUPPORTED_FEATURE, "ICC profiles are not offered");
}

static void greet(struct wl_resource *manager)
{
    static const uint32_t features[] = {FEATURE_PARAMETRIC,
                                        FEATURE_SET_PRIMARIES,
                                        FEATURE_SET_LUMINANCES,
                                        FEATURE_SET_MASTERING_DISPLAY,
                                        FEATURE_EXTENDED_TARGET_VOLUME,
                                        FEATURE_WINDOWS_SCRGB};
    wl_resource_post_event(manager, MANAGER_INTENT, INTENT_PERCEPTUAL);
    wl_resource_post_event(manager, MANAGER_INTENT, INTENT_RELATIVE);
    for (size_t i = 0; i < COUNT_OF(features); i++)
        wl_resource_post_event(manager, MANAGER_FEATURE, features[i]);
    color_description_list_names(manager);
    wl_resource_post_event(manager, MANAGER_DONE);
}

static const struct request manager_requests[] = {
    {"get_output", get_output},
    {"get_surface", get_surface},
    {"get_surface_feedback", get_feedback},
    {"create_icc_creator", create_icc_creator},
    {"create_parametric_creator", color_description_make_creator},
    {"create_windows_scrgb", color_description_make_scrgb},
    {0},
};

const struct global color_manager_global = {{&color_manager_interface, manager_requests}, 1, greet};

void color_manager_announce_output(struct compositor *compositor)
{
    FOR_EACH_RESOURCE (output, &compositor->resources, &output_kind)
        wl_resource_post_event(output, OUTPUT_DESCRIPTION_CHANGED);
}

void color_manager_announce_preferred(struct compositor *compositor)
{
    FOR_EACH_RESOURCE (feedback, &compositor->resources, &feedback_kind)
        if (resource_subject(feedback))
            wl_resource_post_event(feedback, FEEDBACK_PREFERRED_CHANGED,
                                   compositor->display_identity);
}
