/* The command's end of the sockets on which drivers report. It trusts nothing that it is sent. */
#ifndef HDRSINK_TOOLS_RUN_LISTENER_H
#define HDRSINK_TOOLS_RUN_LISTENER_H

#include "encoders/queue/run_message.h"

/* One instance of the driver. */
struct peer {
    int socket;
    pid_t process;
    bool has_greeted, has_hung_up;
    bool owes_frame; /* for the handler: it has counted a present, and not sent it yet */
    struct peer *next;
};

struct packet {
    struct run_message message;
    struct span payload;
    int descriptor; /* -1 for none; a handler that keeps it sets it to that */
};

struct listener_handlers {
    /* Returns the answer, where the message is a question. */
    uint64_t (*take)(void *context, struct peer *peer, struct packet *packet);
    /* The peer has closed its socket, or its process has ended. */
    void (*part)(void *context, const struct peer *peer);
    void *context;
};

/* A zeroed one may be finished. */
struct listener {
    struct listener_handlers handlers;
    int socket;
    int events; /* readable when there is something to serve */
    char words[2 * RUN_WORD_SIZE + 1];
    struct peer *peers;
};

/* Sets the variable by which drivers find it. Finish it even if this fails. */
bool listener_start(struct listener *listener, struct listener_handlers handlers,
                    struct error *error);
/* Takes in all that has been sent, without waiting. */
void listener_serve(struct listener *listener);
/* Drivers that outlive it go on alone. */
void listener_finish(struct listener *listener);

#endif
