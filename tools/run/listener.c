#include "tools/run/listener.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/random.h>
#include <unistd.h>

#include "core/base/file.h"
#include "tools/process/environment.h"

/* More than a socket holds: a peer that never stops must not keep signals and limits waiting. */
enum { TURN_LIMIT = 4096 };

static bool follow(const struct listener *listener, int socket)
{
    return epoll_ctl(listener->events, EPOLL_CTL_ADD, socket,
                     &(struct epoll_event){.events = EPOLLIN}) == 0;
}

bool listener_start(struct listener *listener, struct listener_handlers handlers,
                    struct error *error)
{
    *listener = (struct listener){
        .handlers = handlers,
        .socket =
            file_above_streams(socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC | SOCK_NONBLOCK, 0)),
        .events = file_above_streams(epoll_create1(EPOLL_CLOEXEC)),
    };
    uint8_t chance[RUN_WORD_SIZE] = {0};
    const bool has_chance = getrandom(chance, sizeof chance, 0) == sizeof chance;
    for (size_t i = 0; i < sizeof chance; i++)
        text_format(listener->words + 2 * i, 3, "%02x", chance[i]);
    struct sockaddr_un address;
    const socklen_t size = run_address(listener->words, &address);
    if (!has_chance || bind(listener->socket, (const struct sockaddr *)&address, size) != 0 ||
        listen(listener->socket, SOMAXCONN) != 0 || !follow(listener, listener->socket))
        return error_from_errno(error, "cannot open a socket for the driver");
    return environment_set(RUN_CHANNEL_VARIABLE, listener->words, error);
}

static void admit(struct listener *listener)
{
    for (int socket;
         (socket = file_above_streams(accept4(listener->socket, NULL, NULL, SOCK_CLOEXEC))) >= 0;) {
        struct ucred caller = {0};
        struct peer *peer = malloc(sizeof *peer);
        (void)getsockopt(socket, SOL_SOCKET, SO_PEERCRED, &caller, &(socklen_t){sizeof caller});
        if (peer && follow(listener, socket)) {
            *peer = (struct peer){.socket = socket, .process = caller.pid};
            struct peer **last = &listener->peers;
            while (*last)
                last = &(*last)->next;
            *last = peer;
        } else {
            free(peer);
            close(socket);
        }
    }
    /* A driver that was left waiting at the door would never get its first answer. */
    if (errno == EMFILE || errno == ENFILE) {
        log_line(LOG_WARN, "too many files are open, so further processes capture on their own, "
                           "and may lose their last frames in a crash; raise 'ulimit -n'");
        close(listener->socket);
        listener->socket = -1;
    }
}

enum reception { RECEIVED, NOTHING_MORE, PARTED };

/* The payload lasts until the next call. */
static enum reception receive(const struct peer *peer, struct packet *packet)
{
    static char payload[RUN_PAYLOAD_LIMIT];
    union {
        struct cmsghdr header;
        char room[CMSG_SPACE(sizeof packet->descriptor)];
    } control;
    struct iovec parts[] = {{&packet->message, sizeof packet->message}, {payload, sizeof payload}};
    /* This length leaves room for exactly one descriptor. */
    struct msghdr whole = {.msg_iov = parts,
                           .msg_iovlen = COUNT_OF(parts),
                           .msg_control = &control,
                           .msg_controllen = CMSG_LEN(sizeof packet->descriptor)};
    packet->descriptor = -1;
    ssize_t size = -1;
    /* A peer that died before it read an answer gives ECONNRESET ahead of what it had sent. */
    do
        size = recvmsg(peer->socket, &whole, MSG_DONTWAIT | MSG_CMSG_CLOEXEC);
    while (size < 0 && (errno == EINTR || errno == ECONNRESET));
    if (size < 0)
        return errno == EAGAIN ? NOTHING_MORE : PARTED;
    if (whole.msg_controllen > 0 && control.header.cmsg_type == SCM_RIGHTS) {
        memcpy(&packet->descriptor, CMSG_DATA(&control.header), sizeof packet->descriptor);
        packet->descriptor = file_above_streams(packet->descriptor);
    }
    if ((size_t)size < sizeof packet->message || (whole.msg_flags & MSG_TRUNC))
        return PARTED;
    packet->payload = (struct span){payload, (size_t)size - sizeof packet->message};
    return RECEIVED;
}

static bool is_greeting(const struct listener *listener, const struct packet *packet)
{
    return packet->message.kind == RUN_HELLO && packet->message.number == RUN_PROTOCOL &&
           packet->payload.size == RUN_WORD_SIZE &&
           memcmp(packet->payload.data, listener->words + RUN_WORD_SIZE, RUN_WORD_SIZE) == 0;
}

static bool hand_on(const struct listener *listener, struct peer *peer, struct packet *packet)
{
    peer->has_greeted = peer->has_greeted || is_greeting(listener, packet);
    if (!peer->has_greeted)
        return false;
    const uint64_t answer = listener->handlers.take(listener->handlers.context, peer, packet);
    if (packet->message.kind >= RUN_COUNT)
        (void)send(peer->socket, &answer, sizeof answer, MSG_DONTWAIT | MSG_NOSIGNAL);
    return true;
}

/* Returns whether the peer is still there. */
static bool serve_peer(const struct listener *listener, struct peer *peer)
{
    enum reception reception = RECEIVED;
    for (uint32_t turn = 0; reception == RECEIVED && turn < TURN_LIMIT; turn++) {
        struct packet packet;
        reception = receive(peer, &packet);
        if (reception == RECEIVED && !hand_on(listener, peer, &packet))
            reception = PARTED;
        if (packet.descriptor >= 0)
            close(packet.descriptor);
    }
    peer->has_hung_up = reception == PARTED;
    return !peer->has_hung_up;
}

static void dismiss(struct listener *listener, struct peer **link)
{
    struct peer *peer = *link;
    *link = peer->next;
    close(peer->socket);
    listener->handlers.part(listener->handlers.context, peer);
    free(peer);
}

void listener_serve(struct listener *listener)
{
    admit(listener);
    for (struct peer **link = &listener->peers; *link;) {
        if (serve_peer(listener, *link))
            link = &(*link)->next;
        else
            dismiss(listener, link);
    }
}

void listener_finish(struct listener *listener)
{
    while (listener->peers)
        dismiss(listener, &listener->peers);
    if (listener->socket > 0)
        close(listener->socket);
    if (listener->events > 0)
        close(listener->events);
    *listener = (struct listener){0};
}
