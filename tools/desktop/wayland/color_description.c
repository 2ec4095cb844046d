#include "tools/desktop/wayland/color_description.h"

#include <math.h>

#include "tools/desktop/wayland/color_protocol.h"
#include "tools/desktop/wayland/compositor.h"

static const struct named_curve {
    uint32_t name;
    enum transfer transfer;
    bool is_extended;
} curves[] = {
    {CURVE_BT1886, TRANSFER_GAMMA_24},
    {CURVE_GAMMA_22, TRANSFER_GAMMA_22},
    {CURVE_GAMMA_28, TRANSFER_GAMMA_28},
    {CURVE_EXTENDED_LINEAR, TRANSFER_LINEAR, true},
    {CURVE_SRGB, TRANSFER_SRGB},
    {CURVE_EXTENDED_SRGB, TRANSFER_SRGB, true},
    {CURVE_PQ, TRANSFER_PQ},
    {CURVE_HLG, TRANSFER_HLG},
};

static const struct {
    uint32_t name;
    const struct primaries *primaries;
} gamuts[] = {
    {NAMED_SRGB, &color_bt709},    {NAMED_BT2020, &color_bt2020},
    {NAMED_XYZ, &color_xyz},       {NAMED_DCI_P3, &color_dci_p3},
    {NAMED_DISPLAY_P3, &color_p3}, {NAMED_ADOBE_RGB, &color_adobe_rgb},
};

struct description {
    struct surface_color color; /* not described if it has failed */
    uint32_t reference_nits;    /* of the display's, the only ones that give information; else 0 */
};

enum property {
    SET_CURVE = 1 << 0,
    SET_PRIMARIES = 1 << 1,
    SET_LUMINANCES = 1 << 2,
    SET_MASTERING_PRIMARIES = 1 << 3,
    SET_MASTERING_LUMINANCE = 1 << 4,
    SET_MAX_CLL = 1 << 5,
    SET_MAX_FALL = 1 << 6,
};

struct creator {
    struct surface_color color;
    uint32_t set; /* of enum property */
    uint32_t max_nits, reference_nits;
};

void color_description_list_names(struct wl_resource *manager)
{
    for (size_t i = 0; i < COUNT_OF(curves); i++)
        wl_resource_post_event(manager, MANAGER_TRANSFER, curves[i].name);
    for (size_t i = 0; i < COUNT_OF(gamuts); i++)
        wl_resource_post_event(manager, MANAGER_PRIMARIES, gamuts[i].name);
}

static uint32_t scaled(float value, uint32_t scale)
{
    return (uint32_t)lround((double)value * scale);
}

static void send_primaries(struct wl_resource *information, uint32_t event,
                           const struct primaries *primaries)
{
    const struct chromaticity points[] = {primaries->red, primaries->green, primaries->blue,
                                          primaries->white};
    union wl_argument arguments[2 * COUNT_OF(points)];
    for (size_t i = 0; i < COUNT_OF(points); i++) {
        arguments[2 * i].u = scaled(points[i].x, CHROMATICITY_SCALE);
        arguments[2 * i + 1].u = scaled(points[i].y, CHROMATICITY_SCALE);
    }
    wl_resource_post_event_array(information, event, arguments);
}

static void get_information(struct wl_resource *resource, const union wl_argument *arguments)
{
    static const struct resource_kind information_kind = {&color_information_interface};
    const struct description *description = resource_state(resource);
    if (description->reference_nits == 0) {
        wl_resource_post_error(resource,
                               description->color.is_described ? DESCRIPTION_NO_INFORMATION
                                                               : DESCRIPTION_NOT_READY,
                               "only the compositor's own descriptions give information");
        return;
    }
    struct wl_resource *out = resource_create(resource, &information_kind, arguments[0].n, NULL);
    if (!out)
        return;
    const struct metadata *target = &description->color.metadata;
    const bool is_pq = description->color.image.transfer == TRANSFER_PQ;
    const uint32_t min = scaled(target->min_luminance, MINIMUM_SCALE);
    const uint32_t max = scaled(target->max_luminance, 1);
    send_primaries(out, INFORMATION_PRIMARIES, &description->color.image.primaries);
    wl_resource_post_event(out, INFORMATION_PRIMARIES_NAMED, is_pq ? NAMED_BT2020 : NAMED_SRGB);
    wl_resource_post_event(out, INFORMATION_TRANSFER_NAMED, is_pq ? CURVE_PQ : CURVE_SRGB);
    /* PQ implies a maximum of 10000 nits whatever this says, and SDL takes its headroom from it. */
    wl_resource_post_event(out, INFORMATION_LUMINANCES, min, max, description->reference_nits);
    send_primaries(out, INFORMATION_TARGET_PRIMARIES, &target->primaries);
    wl_resource_post_event(out, INFORMATION_TARGET_LUMINANCE, min, max);
    wl_resource_post_event(out, INFORMATION_TARGET_MAX_CLL, scaled(target->max_cll, 1));
    wl_resource_post_event(out, INFORMATION_TARGET_MAX_FALL, scaled(target->max_fall, 1));
    wl_resource_post_event(out, INFORMATION_DONE);
    wl_resource_destroy(out);
}

static const struct resource_kind description_kind = {
    &color_description_interface,
    (const struct request[]){{"get_information", get_information}, {0}},
    sizeof(struct description)};

static void publish(struct wl_resource *factory, uint32_t id, struct description description)
{
    struct compositor *compositor = compositor_of(factory);
    struct wl_resource *resource = resource_create(factory, &description_kind, id, NULL);
    if (!resource)
        return;
    description.color.is_described = image_description_is_valid(&description.color.image);
    *(struct description *)resource_state(resource) = description;
    if (!description.color.is_described)
        wl_resource_post_event(resource, DESCRIPTION_FAILED, CAUSE_UNSUPPORTED,
                               "the primaries span no triangle, or are not those of HLG");
    else
        wl_resource_post_event(resource, DESCRIPTION_READY,
                               description.reference_nits > 0 ? compositor->display_identity
                                                              : ++compositor->identities);
}

void color_description_of_display(struct wl_resource *factory, const union wl_argument *arguments)
{
    const struct compositor *compositor = compositor_of(factory);
    const struct display *display = &compositor->display;
    const struct display_range *range = &display->range;
    const bool is_hdr = display_is_hdr(display);
    const struct surface_color color = {
        .image = image_description_of(is_hdr ? SPACE_HDR10 : SPACE_SRGB),
        .has_metadata = is_hdr,
        .metadata = {display->primaries, range->max, range->min, range->max, range->full_frame},
    };
    /* Clients take any room above the reference white for HDR. */
    const float white = is_hdr ? fminf((float)compositor->sdr_white, range->max) : range->max;
    publish(factory, arguments[0].n,
            (struct description){color, .reference_nits = scaled(fmaxf(white, 1), 1)});
}

void color_description_make_scrgb(struct wl_resource *factory, const union wl_argument *arguments)
{
    const struct surface_color color = {.image = image_description_of(SPACE_SCRGB)};
    publish(factory, arguments[0].n, (struct description){color});
}

const struct surface_color *color_description_read(struct wl_resource *resource)
{
    const struct description *description = resource_state(resource);
    return description->color.is_described ? &description->color : NULL;
}

static struct creator *creator_setting(struct wl_resource *resource, enum property property)
{
    struct creator *creator = resource_state(resource);
    if (creator->set & property)
        wl_resource_post_error(resource, CREATOR_ALREADY_SET, "this property is set already");
    creator->set |= property;
    return creator;
}

static void set_tf_named(struct wl_resource *resource, const union wl_argument *arguments)
{
    struct image_description *image = &creator_setting(resource, SET_CURVE)->color.image;
    for (size_t i = 0; i < COUNT_OF(curves); i++) {
        if (curves[i].name == arguments[0].u) {
            image->transfer = curves[i].transfer;
            image->is_extended = curves[i].is_extended;
            return;
        }
    }
    wl_resource_post_error(resource, CREATOR_INVALID_TRANSFER,
                           "transfer function %u is not offered", arguments[0].u);
}

static void set_tf_power(struct wl_resource *resource, const union wl_argument *arguments)
{
    (void)arguments;
    wl_resource_post_error(resource, CREATOR_UNSUPPORTED_FEATURE, "set_tf_power is not offered");
}

static void set_primaries_named(struct wl_resource *resource, const union wl_argument *arguments)
{
    struct image_description *image = &creator_setting(resource, SET_PRIMARIES)->color.image;
    for (size_t i = 0; i < COUNT_OF(gamuts); i++) {
        if (gamuts[i].name == arguments[0].u) {
            image->primaries = *gamuts[i].primaries;
            return;
        }
    }
    wl_resource_post_error(resource, CREATOR_INVALID_PRIMARIES, "primaries %u are not offered",
                           arguments[0].u);
}

static struct chromaticity point_of(const union wl_argument *xy)
{
    return (struct chromaticity){(float)((double)xy[0].i / CHROMATICITY_SCALE),
                                 (float)((double)xy[1].i / CHROMATICITY_SCALE)};
}

static struct primaries primaries_of(const union wl_argument *arguments)
{
    return (struct primaries){point_of(arguments), point_of(arguments + 2), point_of(arguments + 4),
                              point_of(arguments + 6)};
}

static void set_primaries(struct wl_resource *resource, const union wl_argument *arguments)
{
    creator_setting(resource, SET_PRIMARIES)->color.image.primaries = primaries_of(arguments);
}

static void require_above(struct wl_resource *resource, uint32_t nits, uint32_t scaled_minimum)
{
    if ((uint64_t)nits * MINIMUM_SCALE <= scaled_minimum)
        wl_resource_post_error(resource, CREATOR_INVALID_LUMINANCE,
                               "a luminance of %u is not above the minimum", nits);
}

static void set_luminances(struct wl_resource *resource, const union wl_argument *arguments)
{
    struct creator *creator = creator_setting(resource, SET_LUMINANCES);
    creator->max_nits = arguments[1].u;
    creator->reference_nits = arguments[2].u;
    require_above(resource, creator->reference_nits, arguments[0].u);
    if (!(creator->set & SET_CURVE) || creator->color.image.transfer != TRANSFER_PQ)
        require_above(resource, creator->max_nits, arguments[0].u);
}

static struct metadata *metadata_setting(struct wl_resource *resource, enum property property)
{
    struct surface_color *color = &creator_setting(resource, property)->color;
    color->has_metadata = true;
    return &color->metadata;
}

static void set_mastering_primaries(struct wl_resource *resource,
                                    const union wl_argument *arguments)
{
    metadata_setting(resource, SET_MASTERING_PRIMARIES)->primaries = primaries_of(arguments);
}

static void set_mastering_luminance(struct wl_resource *resource,
                                    const union wl_argument *arguments)
{
    struct metadata *metadata = metadata_setting(resource, SET_MASTERING_LUMINANCE);
    metadata->min_luminance = (float)((double)arguments[0].u / MINIMUM_SCALE);
    metadata->max_luminance = (float)arguments[1].u;
    require_above(resource, arguments[1].u, arguments[0].u);
}

static void set_max_cll(struct wl_resource *resource, const union wl_argument *arguments)
{
    metadata_setting(resource, SET_MAX_CLL)->max_cll = (float)arguments[0].u;
}

static void set_max_fall(struct wl_resource *resource, const union wl_argument *arguments)
{
    metadata_setting(resource, SET_MAX_FALL)->max_fall = (float)arguments[0].u;
}

/* A description whose maximum is its reference white is SDR, as every default but PQ's and HLG's
 * is. Others are taken at their word, so that pixels and mastering data stay on one scale. */
static float nits_of_one(const struct creator *creator)
{
    if (creator->color.image.transfer == TRANSFER_PQ)
        return (float)COLOR_PQ_PEAK_NITS;
    if (creator->color.image.transfer == TRANSFER_HLG && !(creator->set & SET_LUMINANCES))
        return (float)color_spaces[SPACE_HLG].nits;
    return creator->max_nits == creator->reference_nits ? 0 : (float)creator->max_nits;
}

/* Light levels that contradict each other or the mastering display are the protocol error
 * invalid_luminance. Here they pass, so that the frames are kept and `check` names the fault. */
static void create(struct wl_resource *resource, const union wl_argument *arguments)
{
    struct creator *creator = resource_state(resource);
    if (!(creator->set & SET_CURVE) || !(creator->set & SET_PRIMARIES)) {
        wl_resource_post_error(resource, CREATOR_INCOMPLETE_SET,
                               "a description needs a transfer function and primaries");
        return;
    }
    creator->color.image.nits = nits_of_one(creator);
    publish(resource, arguments[0].n, (struct description){creator->color});
    wl_resource_destroy(resource);
}

static const struct request creator_requests[] = {
    {"create", create},
    {"set_tf_named", set_tf_named},
    {"set_tf_power", set_tf_power},
    {"set_primaries_named", set_primaries_named},
    {"set_primaries", set_primaries},
    {"set_luminances", set_luminances},
    {"set_mastering_display_primaries", set_mastering_primaries},
    {"set_mastering_luminance", set_mastering_luminance},
    {"set_max_cll", set_max_cll},
    {"set_max_fall", set_max_fall},
    {0},
};

void color_description_make_creator(struct wl_resource *factory, const union wl_argument *arguments)
{
    static const struct resource_kind kind = {&color_creator_interface, creator_requests,
                                              sizeof(struct creator)};
    resource_create(factory, &kind, arguments[0].n, NULL);
}
