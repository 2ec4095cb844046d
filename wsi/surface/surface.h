/* A surface: its display, its size, its scenario and its frame queue. */
#ifndef HDRSINK_WSI_SURFACE_SURFACE_H
#define HDRSINK_WSI_SURFACE_SURFACE_H

#include <pthread.h>

#include "encoders/queue/settler.h"
#include "wsi/device/instance.h"
#include "wsi/surface/wayland_link.h"

enum { SWAPCHAIN_MIN_IMAGES = 2, SWAPCHAIN_MAX_IMAGES = 64 };

struct swapchain;

/* All that a surface needs of its swapchain. Called with the surface's mutex held. */
struct swapchain_calls {
    /* Takes on `status` if that is worse than the present one. */
    void (*degrade)(struct swapchain *swapchain, VkResult status);
    bool (*has_refused_dimming)(const struct swapchain *swapchain);
};

struct native_window {
    const char *kind; /* as the journal names it */
    /* Asks the window system; false if the window is gone. NULL where there is none to ask. */
    bool (*measure)(struct native_window *window, struct extent *extent);
    void *connection;
    uint32_t id;
    struct extent extent;  /* 0x0: the swapchain decides */
    uint32_t last_request; /* the number that the last measure had on `connection` */
};

/* Its address is the VkSurfaceKHR. */
struct surface {
    struct registry_entry entry; /* the parent is the instance */
    struct allocator allocator;
    struct instance *instance;

    /* Guards what follows, and the changing state of the surface's swapchains. Holding it while
     * queueing keeps the journal in order. The frame queue's threads never take it. */
    pthread_mutex_t mutex;
    pthread_cond_t changed; /* an image came back, or a status or `is_submitting` changed */
    uint32_t references;    /* the application's, and one for each swapchain */
    struct native_window window;
    struct wayland_link wayland;
    struct extent extent; /* the window's, or a scenario's; 0x0: the swapchain decides */
    const struct display *display;
    bool lost;
    bool is_submitting;        /* a present has left the mutex, and keeps its frame's number */
    struct swapchain *current; /* the one that is not retired, if any */
    const struct swapchain_calls *current_calls;
    struct frame_queue *frames; /* from the first swapchain on */
    uint64_t frame_count, swapchain_count;
    uint64_t counted; /* presents since `start`; more than the frames while they settle */
    size_t next_event;
    struct settler settler;
    void *names; /* a tsearch tree of those that frames are filed by */
    bool warned_of_metadata;
    bool told_range; /* the application has asked for the display's luminances */
};

VkResult surface_create(VkInstance instance, const VkAllocationCallbacks *callbacks,
                        const struct native_window *window, VkSurfaceKHR *handle);
/* Its frame queue ends when its last swapchain has gone too. */
void surface_destroy(struct surface *surface);
void surface_release(struct surface *surface);

/* Locks a surface and brings it up to date with its window. Returns NULL, and holds no lock, if it
 * is lost or not ours. */
struct surface *surface_lock(VkSurfaceKHR handle);
void surface_unlock(struct surface *surface);

/* Call the rest with the mutex held. */

/* Notices a resized window, a closed one, a failed capture and other surfaces' events. */
void surface_refresh(struct surface *surface);
/* The formats that it offers, in order: the display's, then pass-through where that has a meaning.
 * Returns their number. */
uint32_t surface_list_formats(struct surface *surface,
                              struct surface_format formats[DISPLAY_FORMAT_LIMIT]);
bool surface_offers(struct surface *surface, struct surface_format format);
/* Opens the frame queue unless it is open. If that fails, the surface is lost. */
bool surface_open_queue(struct surface *surface, const struct physical_device *physical);
void surface_note_misuse(struct surface *surface, uint64_t swapchain, const char *vuid,
                         const char *message);
/* Returns the count that `stop-after` and the scenario go by, with this present. */
uint64_t surface_count_present(struct surface *surface);
/* Fires the events that are due at that count, on the private desktop too. */
void surface_fire_events(struct surface *surface, uint64_t count);

#endif
