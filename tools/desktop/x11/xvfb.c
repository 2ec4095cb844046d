#include "tools/desktop/x11/xvfb.h"

#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/random.h>
#include <unistd.h>

#include "core/base/file.h"
#include "tools/clock/frame_clock.h"
#include "tools/desktop/base/backend.h"
#include "tools/process/child.h"

enum { COOKIE_SIZE = 16, START_MILLISECONDS = 60000 };

#define COOKIE_NAME "MIT-MAGIC-COOKIE-1"

/* An Xauthority file of one entry: any family, address and display, then two counted strings. */
static bool write_authority(const char *path, char cookie[COOKIE_SIZE], struct error *error)
{
    static const char head[] = "\xFF\xFF\0\0\0\0\0\x12" COOKIE_NAME "\0\x10";
    const int file = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    const bool ok = (file >= 0 && getrandom(cookie, COOKIE_SIZE, 0) == COOKIE_SIZE &&
                     file_write_all(file, head, sizeof head - 1) &&
                     file_write_all(file, cookie, COOKIE_SIZE)) ||
                    error_from_errno(error, "cannot write %s", path);
    if (file >= 0)
        close(file);
    return ok;
}

static _Noreturn void serve(struct extent screen, const char *authority, int ready, int messages)
{
    char geometry[32];
    text_format(geometry, sizeof geometry, "%" PRIu32 "x%" PRIu32 "x24", screen.width,
                screen.height);
    /* Out of the terminal's group, so that Ctrl-C leaves the application its display. */
    setpgid(0, 0);
    dup2(ready, STDOUT_FILENO);
    dup2(messages, STDERR_FILENO);
    frame_clock_share(FRAME_CLOCK_ONLOOKER);
    child_execute((const char *const[]){"Xvfb", "-displayfd", "1", "-screen", "0", geometry,
                                        "-auth", authority, "-nolisten", "tcp", "-noreset", NULL});
}

/* The server picks a free number, and writes it as a line once it listens. */
static bool read_display(int ready, char *display, size_t size)
{
    struct pollfd wait = {ready, POLLIN, 0};
    display[0] = ':';
    for (size_t at = 1; at < size; at++) {
        if (poll(&wait, 1, START_MILLISECONDS) != 1 || read(ready, &display[at], 1) != 1)
            return false;
        if (display[at] == '\n') {
            display[at] = '\0';
            return true;
        }
    }
    return false;
}

static bool explain(int messages, struct error *error)
{
    char text[1024] = "";
    const ssize_t size = pread(messages, text, sizeof text - 1, 0);
    for (char *end; (end = strchr(text, '\n'));)
        *end = ' ';
    return error_set(error, "Xvfb did not start: %s", size > 0 ? text : "it gave no reason");
}

static bool connect_to(struct xvfb *xvfb, const char *display, char cookie[COOKIE_SIZE],
                       struct error *error)
{
    char name[] = COOKIE_NAME;
    xcb_auth_info_t key = {sizeof name - 1, name, COOKIE_SIZE, cookie};
    xvfb->connection = xcb_connect_to_display_with_auth_info(display, &key, NULL);
    return !xcb_connection_has_error(xvfb->connection) ||
           error_set(error, "cannot connect to Xvfb at %s", display);
}

bool xvfb_start(struct xvfb *xvfb, const char *folder, struct extent screen, struct error *error)
{
    if (child_look_up("Xvfb", error) != 0)
        return error_set(error, "--xvfb needs Xvfb: install it (the package xvfb on Debian)");
    char authority[PATH_MAX];
    char cookie[COOKIE_SIZE];
    char display[16];
    text_format(authority, sizeof authority, "%s/Xauthority", folder);
    if (!write_authority(authority, cookie, error))
        return false;
    int ready[2] = {-1, -1};
    const int messages = memfd_create("xvfb-messages", MFD_CLOEXEC);
    if (messages >= 0 && pipe2(ready, O_CLOEXEC) == 0 && (xvfb->server = child_fork()) == 0)
        serve(screen, authority, ready[1], messages);
    bool ok = xvfb->server > 0 || error_from_errno(error, "cannot start Xvfb");
    close(ready[1]);
    ok = ok && (read_display(ready[0], display, sizeof display) || explain(messages, error));
    close(ready[0]);
    close(messages);
    unsetenv("WAYLAND_DISPLAY");
    return ok && connect_to(xvfb, display, cookie, error) &&
           backend_set_variable("DISPLAY", display, error) &&
           backend_set_variable("XAUTHORITY", authority, error);
}

void xvfb_stop(struct xvfb *xvfb)
{
    if (xvfb->connection)
        xcb_disconnect(xvfb->connection);
    if (xvfb->server > 0)
        child_end_one(xvfb->server);
    *xvfb = (struct xvfb){0};
}
