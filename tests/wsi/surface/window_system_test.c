/* X11 and Wayland windows, each on a private server. */
#include <X11/Xlib.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>
#include <wayland-client.h>
#include <xcb/xcb.h>

#include "tests/support/driver/window.h"

#include <vulkan/vulkan_wayland.h>
#include <vulkan/vulkan_xcb.h>
#include <vulkan/vulkan_xlib.h>

/* The server's standard output is `output`. It ends with this process at the latest. */
static pid_t start_server(char *const *command, int output)
{
    const pid_t server = fork();
    assert_true(server >= 0);
    if (server > 0)
        return server;
    const int nothing = open("/dev/null", O_WRONLY);
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    dup2(output < 0 ? nothing : output, STDOUT_FILENO);
    dup2(nothing, STDERR_FILENO);
    execvp(command[0], command);
    _exit(127);
}

static void stop_server(pid_t server)
{
    kill(server, SIGTERM);
    waitpid(server, NULL, 0);
}

struct x_server {
    pid_t process;
    char name[16];
};

static struct x_server start_x(void)
{
    struct x_server server = {.name = ":"};
    int ends[2];
    assert_int_equal(pipe2(ends, O_CLOEXEC), 0);
    server.process = start_server(
        (char *[]){"Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-extension", "GLX", NULL},
        ends[1]);
    close(ends[1]);
    char *digit = &server.name[1];
    while (digit < &server.name[8] && read(ends[0], digit, 1) == 1 && *digit != '\n')
        digit++;
    *digit = '\0';
    close(ends[0]);
    if (!server.name[1])
        fail_msg("Xvfb does not start");
    return server;
}

/* After the window has become 100x80. */
static void check_resize(struct window *window, struct drawn held, const char *kind)
{
    assert_result(window_present(window, held, NULL), VK_ERROR_OUT_OF_DATE_KHR);
    assert_result(window_try_acquire(window), VK_ERROR_OUT_OF_DATE_KHR);
    window->info.imageExtent = window_capabilities(window).currentExtent;
    window_recreate(window);
    window_show(window, 600);
    window_close(window);
    EXPECT_FRAMES(0, 400, 600);
    assert_string_equal(json_string_value(fixture_member(0, "surface", 0, "kind")), kind);
    assert_int_equal(json_integer_value(fixture_member(0, "swapchain", 1, "width")), 100);
    assert_int_equal(json_integer_value(fixture_member(0, "swapchain", 1, "height")), 80);
}

static struct window open_on(struct app *app, VkSurfaceKHR surface)
{
    struct window window = window_prepare(app, surface);
    const VkExtent2D extent = window_capabilities(&window).currentExtent;
    assert_true(extent.width == 64 && extent.height == 48);
    assert_ok(window_create_swapchain(&window));
    window_show(&window, 400);
    return window;
}

TEST(an_xcb_swapchain_follows_its_windows_size)
{
    const struct x_server server = start_x();
    xcb_connection_t *connection = xcb_connect(server.name, NULL);
    assert_false(xcb_connection_has_error(connection));
    const xcb_screen_t *screen = xcb_setup_roots_iterator(xcb_get_setup(connection)).data;
    const VkXcbSurfaceCreateInfoKHR info = {VK_STRUCTURE_TYPE_XCB_SURFACE_CREATE_INFO_KHR, NULL, 0,
                                            connection, xcb_generate_id(connection)};
    xcb_create_window(connection, XCB_COPY_FROM_PARENT, info.window, screen->root, 0, 0, 64, 48, 0,
                      XCB_WINDOW_CLASS_INPUT_OUTPUT, screen->root_visual, 0, NULL);
    struct app app = {0};
    VkSurfaceKHR surface = VK_NULL_HANDLE;
    app_start(&app);
    assert_true(vkGetPhysicalDeviceXcbPresentationSupportKHR(app.physical, 0, connection,
                                                             screen->root_visual));
    assert_ok(vkCreateXcbSurfaceKHR(app.instance, &info, NULL, &surface));
    struct window window = open_on(&app, surface);
    const struct drawn held = window_draw(&window, 500);
    xcb_configure_window(connection, info.window,
                         XCB_CONFIG_WINDOW_WIDTH | XCB_CONFIG_WINDOW_HEIGHT,
                         (const uint32_t[]){100, 80});
    check_resize(&window, held, "xcb");
    app_finish(&app);
    xcb_disconnect(connection);
    stop_server(server.process);
}

struct xlib_window {
    struct x_server server;
    Display *display;
    Window id;
    struct window window;
};

static struct xlib_window open_xlib(struct app *app)
{
    struct xlib_window x = {start_x()};
    x.display = XOpenDisplay(x.server.name);
    assert_non_null(x.display);
    x.id = XCreateSimpleWindow(x.display, DefaultRootWindow(x.display), 0, 0, 64, 48, 0, 0, 0);
    const VkXlibSurfaceCreateInfoKHR info = {VK_STRUCTURE_TYPE_XLIB_SURFACE_CREATE_INFO_KHR, NULL,
                                             0, x.display, x.id};
    VkSurfaceKHR surface = VK_NULL_HANDLE;
    app_start(app);
    assert_true(vkGetPhysicalDeviceXlibPresentationSupportKHR(
        app->physical, 0, x.display, XVisualIDFromVisual(DefaultVisual(x.display, 0))));
    assert_ok(vkCreateXlibSurfaceKHR(app->instance, &info, NULL, &surface));
    x.window = open_on(app, surface);
    return x;
}

static void finish_xlib(struct xlib_window *x)
{
    app_finish(x->window.app);
    XCloseDisplay(x->display);
    stop_server(x->server.process);
}

TEST(an_xlib_swapchain_follows_a_resize_that_was_never_flushed)
{
    struct app app = {0};
    struct xlib_window x = open_xlib(&app);
    const struct drawn held = window_draw(&x.window, 500);
    XResizeWindow(x.display, x.id, 100, 80);
    check_resize(&x.window, held, "xlib");
    finish_xlib(&x);
}

TEST(a_swapchain_that_lost_the_race_with_a_resize_is_suboptimal)
{
    struct app app = {.unvalidated = true};
    struct xlib_window x = open_xlib(&app);
    XResizeWindow(x.display, x.id, 100, 80);
    window_recreate(&x.window);
    assert_result(window_present(&x.window, window_draw(&x.window, 500), NULL), VK_SUBOPTIMAL_KHR);
    window_close(&x.window);
    finish_xlib(&x);
    EXPECT_FRAMES(0, 400, 500);
}

/* Xlib's default error handler would end the process. */
TEST(a_destroyed_window_loses_its_surface_and_keeps_its_capture)
{
    struct app app = {0};
    struct xlib_window x = open_xlib(&app);
    XDestroyWindow(x.display, x.id);
    assert_result(window_try_acquire(&x.window), VK_ERROR_SURFACE_LOST_KHR);
    XSync(x.display, False);
    window_close(&x.window);
    finish_xlib(&x);
    assert_int_equal(json_integer_value(fixture_member(0, "end", 0, "written")), 1);
}

static void find_compositor(void *found, struct wl_registry *registry, uint32_t name,
                            const char *interface, uint32_t version)
{
    (void)version;
    if (strcmp(interface, wl_compositor_interface.name) == 0)
        *(void **)found = wl_registry_bind(registry, name, &wl_compositor_interface, 1);
}

TEST(the_application_picks_the_size_of_a_wayland_surface)
{
    setenv("XDG_RUNTIME_DIR", fixture_folder(), 1);
    unsetenv("WAYLAND_SOCKET");
    const pid_t server =
        start_server((char *[]){"weston", "--backend=headless-backend.so", "--shell=kiosk-shell.so",
                                "--socket=private", "--no-config", NULL},
                     -1);
    struct wl_display *display = NULL;
    while (!(display = wl_display_connect("private"))) {
        if (waitpid(server, NULL, WNOHANG) != 0)
            fail_msg("weston does not start");
        usleep(10000);
    }
    struct wl_compositor *compositor = NULL;
    struct wl_registry *registry = wl_display_get_registry(display);
    const struct wl_registry_listener listener = {find_compositor};
    wl_registry_add_listener(registry, &listener, &compositor);
    wl_display_roundtrip(display);
    assert_non_null(compositor);
    const VkWaylandSurfaceCreateInfoKHR info = {VK_STRUCTURE_TYPE_WAYLAND_SURFACE_CREATE_INFO_KHR,
                                                NULL, 0, display,
                                                wl_compositor_create_surface(compositor)};

    struct app app = {0};
    VkSurfaceKHR surface = VK_NULL_HANDLE;
    app_start(&app);
    assert_true(vkGetPhysicalDeviceWaylandPresentationSupportKHR(app.physical, 0, display));
    assert_ok(vkCreateWaylandSurfaceKHR(app.instance, &info, NULL, &surface));
    struct window window = window_prepare(&app, surface);
    for (uint32_t i = 0; i < 2; i++) {
        assert_int_equal(window_capabilities(&window).currentExtent.width, UINT32_MAX);
        window.info.imageExtent = (VkExtent2D){100 + i, 80};
        window_recreate(&window);
        window_show(&window, 500 + i);
    }
    window_close(&window);
    app_finish(&app);
    assert_true(wl_display_roundtrip(display) >= 0);
    wl_surface_destroy(info.surface);
    wl_compositor_destroy(compositor);
    wl_registry_destroy(registry);
    wl_display_disconnect(display);
    stop_server(server);
    EXPECT_FRAMES(0, 500, 501);
    assert_string_equal(json_string_value(fixture_member(0, "surface", 0, "kind")), "wayland");
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        DRIVER_TEST(an_xcb_swapchain_follows_its_windows_size),
        DRIVER_TEST(an_xlib_swapchain_follows_a_resize_that_was_never_flushed),
        DRIVER_TEST(a_swapchain_that_lost_the_race_with_a_resize_is_suboptimal),
        DRIVER_TEST(a_destroyed_window_loses_its_surface_and_keeps_its_capture),
        DRIVER_TEST(the_application_picks_the_size_of_a_wayland_surface),
    };
    return RUN_DRIVER_TESTS(tests);
}
