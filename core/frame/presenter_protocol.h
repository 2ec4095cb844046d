/* The Wayland protocol between the driver and the compositor of `hdrsink run --wayland`. It runs on
 * the application's own connection, so it stays in order with the application's requests.
 *
 *   request destroy()
 *   request begin(wl_surface)  precedes a present's commit, and holds back its frame callbacks
 *   request end()              follows the present's scenario events, and lets them go
 *   request ask()
 *   event description(array)   answers `begin`: the struct surface_color that the commit applies
 *   event can_describe()       answers `ask`, if the client has bound the colour manager
 */
#ifndef HDRSINK_CORE_FRAME_PRESENTER_PROTOCOL_H
#define HDRSINK_CORE_FRAME_PRESENTER_PROTOCOL_H

#include <stddef.h>
#include <wayland-util.h>

#include "core/frame/image_description.h"

struct surface_color {
    uint32_t is_described, has_metadata;
    struct image_description image;
    struct metadata metadata; /* 0 where the client gave none */
};

enum { PRESENTER_DESTROY, PRESENTER_BEGIN, PRESENTER_END, PRESENTER_ASK };
enum { PRESENTER_DESCRIPTION, PRESENTER_CAN_DESCRIBE };

static const struct wl_interface *presenter_untyped[1];

static const struct wl_interface presenter_interface = {
    "hdrsink_presenter_v1",
    1,
    4,
    (const struct wl_message[]){{"destroy", "", presenter_untyped},
                                {"begin", "o", presenter_untyped},
                                {"end", "", presenter_untyped},
                                {"ask", "", presenter_untyped}},
    2,
    (const struct wl_message[]){{"description", "a", presenter_untyped},
                                {"can_describe", "", presenter_untyped}},
};

#endif
