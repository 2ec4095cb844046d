/* What the driver tells and asks `hdrsink run`, on a socket for each instance. All that a frame
 * queue takes in is sent along, so that `run` can write what a dying process leaves. The layouts
 * are the same in a 32-bit process. */
#ifndef HDRSINK_ENCODERS_QUEUE_RUN_MESSAGE_H
#define HDRSINK_ENCODERS_QUEUE_RUN_MESSAGE_H

#include <sys/socket.h>
#include <sys/un.h>

#include "encoders/journal/journal.h"

/* RUN_CHANNEL_VARIABLE holds two words of this length, with nothing between: the name of an
 * abstract socket, which anyone can list, and a secret. */
enum { RUN_WORD_SIZE = 32, RUN_PAYLOAD_LIMIT = 2 * HDR_VIVID_LIMIT };

enum run_message_kind {
    RUN_HELLO,   /* the first: `number` is RUN_PROTOCOL, and the payload the secret */
    RUN_STAGE,   /* `number` is an enum run_stage that was reached */
    RUN_FAILED,  /* a capture failed, and the cause is logged; `surface` may be RUN_NO_SURFACE */
    RUN_STOP,    /* the run is over, and this process ends */
    RUN_OPEN,    /* `number` is the journal's inode, and the payload a struct run_encoding */
    RUN_LINE,    /* an item of the queue: the payload is a line */
    RUN_FRAME,   /* an item of the queue: a struct run_frame, HDR Vivid's bytes, and the pixels */
    RUN_SKIPPED, /* a present is no frame */
    RUN_READY,   /* the pixels of item `number` have arrived since */
    RUN_WRITTEN, /* the oldest item is on disk, and `number` is the journal's size */
    RUN_HELD,    /* as RUN_FRAME: what `settle` writes if the application goes idle now */
    RUN_CLOSE,   /* nothing more will be written */
    /* The rest are answered with a uint64_t. */
    RUN_COUNT, /* counts a present, and gives the run's count with it */
    RUN_PEEK,  /* gives that count */
    RUN_EVENT, /* event `number` of the scenario has fired; `surface` is an X11 window, or 0 */
    RUN_CALM,  /* waits until the desktop has done what it was asked */
};

#define RUN_PROTOCOL 1
#define RUN_NO_SURFACE UINT32_MAX

/* How far an application has got. */
enum run_stage { STAGE_NONE, STAGE_INSTANCE, STAGE_DEVICE, STAGE_SURFACE, STAGE_SWAPCHAIN };

struct run_message {
    uint32_t kind; /* an enum run_message_kind */
    uint32_t surface;
    uint64_t number;
};

/* The settings that a file's bytes depend on. The application may have other ones than `run`. */
struct run_encoding {
    uint32_t format, keep_source, effort, avif_quality, png_chunks;
};

enum run_pixel_state { RUN_PIXELS_NONE, RUN_PIXELS_PENDING, RUN_PIXELS_READY };

struct run_pixels {
    enum run_pixel_state state;
    size_t offset;
};

/* All of a struct presented_frame. */
struct run_frame {
    struct journal_place place;
    uint64_t offset; /* of the pixels, in the memory that comes along */
    double nits;
    struct extent extent;
    struct primaries primaries;
    struct metadata metadata;
    struct image_description description;
    uint32_t format, color_space, transfer, has_metadata, local_dimming, is_described;
    uint32_t pixels; /* an enum run_pixel_state */
    uint32_t is_filed_by_name;
    char name[FRAME_NAME_SIZE];
};

/* `name` has RUN_WORD_SIZE characters. Returns the address's length. */
socklen_t run_address(const char *name, struct sockaddr_un *address);

struct run_encoding run_encoding_pack(const struct settings *settings);
struct run_frame run_frame_pack(const struct presented_frame *frame, struct run_pixels pixels);
/* These two trust nothing. Finish `frame->info.hdr` even after a failure. */
bool run_encoding_unpack(struct span payload, struct settings *settings);
bool run_frame_unpack(struct span payload, struct presented_frame *frame,
                      struct run_pixels *pixels);

#endif
