/* Image descriptions: those that clients make, and the display's. */
#ifndef HDRSINK_TOOLS_DESKTOP_WAYLAND_COLOR_DESCRIPTION_H
#define HDRSINK_TOOLS_DESKTOP_WAYLAND_COLOR_DESCRIPTION_H

#include "core/frame/presenter_protocol.h"
#include "tools/desktop/wayland/resource.h"

/* Sends a wp_color_manager_v1 the named curves and primaries that a creator takes. */
void color_description_list_names(struct wl_resource *manager);

/* Handlers of requests whose one argument is the new object. */
void color_description_make_creator(struct wl_resource *factory,
                                    const union wl_argument *arguments);
void color_description_make_scrgb(struct wl_resource *factory, const union wl_argument *arguments);
void color_description_of_display(struct wl_resource *factory, const union wl_argument *arguments);

/* What a wp_image_description_v1 says, or NULL if it failed. */
const struct surface_color *color_description_read(struct wl_resource *resource);

#endif
