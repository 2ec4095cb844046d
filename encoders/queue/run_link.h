/* The driver's end of the socket to `hdrsink run`. Where there is none, or it has gone, nothing is
 * sent. Safe on any thread. */
#ifndef HDRSINK_ENCODERS_QUEUE_RUN_LINK_H
#define HDRSINK_ENCODERS_QUEUE_RUN_LINK_H

#include <pthread.h>

#include "encoders/queue/run_message.h"

struct run_link {
    int socket; /* 0 for none, so that a zeroed link is idle */
    pthread_mutex_t asking;
};

/* Connects if the environment says where. */
void run_link_open(struct run_link *link);
void run_link_close(struct run_link *link);

static inline bool run_link_is_open(const struct run_link *link)
{
    return link->socket > 0;
}

void run_link_tell(const struct run_link *link, struct run_message message);
void run_link_send(const struct run_link *link, struct run_message message, const void *payload,
                   size_t size);
/* `descriptor` is that of the shared memory which holds the pixels, or 0. */
void run_link_send_frame(const struct run_link *link, struct run_message message,
                         const struct presented_frame *frame, struct run_pixels pixels,
                         int descriptor);
/* Waits for the answer. False if there is none. */
bool run_link_ask(struct run_link *link, struct run_message message, uint64_t *answer);

#endif
