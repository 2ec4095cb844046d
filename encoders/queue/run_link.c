#include "encoders/queue/run_link.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/file.h"

/* `descriptor` goes along unless it is 0. */
static bool send_parts(const struct run_link *link, struct iovec *parts, size_t count,
                       int descriptor)
{
    union {
        struct cmsghdr header;
        char room[CMSG_SPACE(sizeof descriptor)];
    } control = {.room = {0}};
    struct msghdr whole = {.msg_iov = parts, .msg_iovlen = count};
    if (!run_link_is_open(link))
        return false;
    if (descriptor > 0) {
        control.header = (struct cmsghdr){CMSG_LEN(sizeof descriptor), SOL_SOCKET, SCM_RIGHTS};
        memcpy(CMSG_DATA(&control.header), &descriptor, sizeof descriptor);
        whole.msg_control = &control;
        whole.msg_controllen = sizeof control;
    }
    while (sendmsg(link->socket, &whole, MSG_NOSIGNAL) < 0) {
        if (errno == ETOOMANYREFS && whole.msg_control) {
            whole = (struct msghdr){.msg_iov = parts, .msg_iovlen = count};
        } else if (errno != EINTR) {
            /* With a message missing, `run` would take the later ones for others. */
            shutdown(link->socket, SHUT_RDWR);
            return false;
        }
    }
    return true;
}

static struct iovec part_of(const void *data, size_t size)
{
    return (struct iovec){(void *)(uintptr_t)data, size};
}

void run_link_send(const struct run_link *link, struct run_message message, const void *payload,
                   size_t size)
{
    struct iovec parts[] = {{&message, sizeof message}, part_of(payload, size)};
    (void)send_parts(link, parts, COUNT_OF(parts), 0);
}

void run_link_tell(const struct run_link *link, struct run_message message)
{
    run_link_send(link, message, NULL, 0);
}

void run_link_send_frame(const struct run_link *link, struct run_message message,
                         const struct presented_frame *frame, struct run_pixels pixels,
                         int descriptor)
{
    struct run_frame packed = run_frame_pack(frame, pixels);
    struct iovec parts[] = {{&message, sizeof message},
                            {&packed, sizeof packed},
                            part_of(frame->info.hdr.vivid, frame->info.hdr.vivid_size)};
    (void)send_parts(link, parts, COUNT_OF(parts), descriptor);
}

bool run_link_ask(struct run_link *link, struct run_message message, uint64_t *answer)
{
    ssize_t size = -1;
    pthread_mutex_lock(&link->asking);
    if (send_parts(link, &(struct iovec){&message, sizeof message}, 1, 0))
        size = TEMP_FAILURE_RETRY(recv(link->socket, answer, sizeof *answer, 0));
    pthread_mutex_unlock(&link->asking);
    return size == sizeof *answer;
}

void run_link_open(struct run_link *link)
{
    const char *words = secure_getenv(RUN_CHANNEL_VARIABLE);
    *link = (struct run_link){.asking = PTHREAD_MUTEX_INITIALIZER};
    if (!words || strlen(words) != (size_t)2 * RUN_WORD_SIZE)
        return;
    struct sockaddr_un address;
    const socklen_t size = run_address(words, &address);
    link->socket = file_above_streams(socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0));
    if (TEMP_FAILURE_RETRY(connect(link->socket, (const struct sockaddr *)&address, size)) != 0)
        run_link_close(link);
    run_link_send(link, (struct run_message){RUN_HELLO, 0, RUN_PROTOCOL}, words + RUN_WORD_SIZE,
                  RUN_WORD_SIZE);
}

void run_link_close(struct run_link *link)
{
    if (run_link_is_open(link))
        close(link->socket);
    link->socket = 0;
}
